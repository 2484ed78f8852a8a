// The data files of an nbra result, in atomic units.
import { formatCsv } from '../../../formats/csv.js';
import type { OutputFiles } from '../../../formats/folder.js';
import type { NbraPoint, NbraResult } from '../job.js';
import { GAP_OBSERVABLES } from '../keys/schema.js';
import { sum } from '../../../numerics/numbers.js';
import { POPULATIONS } from './tables.js';

const withError = (name: string): string[] => [name, `${name}_error`];

/** A row for each frame. */
function seriesCsv({ time = [], observables }: NbraPoint): string | undefined {
  const columns = [
    ...POPULATIONS,
    ...(['stateEnergies', 'activeEnergy', 'amplitudeEnergy'] as const),
  ].flatMap((name) => {
    const estimate = observables[name];
    if (!estimate) return [];
    const [mean, error] = [estimate.mean, estimate.error].map((frames) =>
      frames.map((frame) => [frame].flat()),
    );
    return mean[0].map((_, k) => ({
      name: Array.isArray(estimate.mean[0]) ? `${name}_${k}` : name,
      mean,
      error,
      k,
    }));
  });
  if (columns.length === 0) return undefined;
  return formatCsv([
    ['time', ...columns.flatMap(({ name }) => withError(name))],
    ...time.map((now, frame) => [
      now,
      ...columns.flatMap(({ mean, error, k }) => [mean[frame][k], error[frame][k]]),
    ]),
  ]);
}

function pairsOf(matrix: number[][]): [number, number][] {
  return matrix.flatMap((row, i) => [...row.keys()].slice(i + 1).map((j): [number, number] => [i, j]));
}

/** A row for each pair of states. */
function pairsCsv({ observables }: NbraPoint): string | undefined {
  const present = GAP_OBSERVABLES.flatMap((name) =>
    observables[name] ? [{ name, ...observables[name] }] : [],
  );
  if (present.length === 0) return undefined;
  return formatCsv([
    ['i', 'j', ...present.flatMap(({ name }) => withError(name))],
    ...pairsOf(present[0].mean).map(([i, j]) => [
      i,
      j,
      ...present.flatMap(({ mean, error }) => [mean[i][j], error[i][j]]),
    ]),
  ]);
}

function gapsCsv({ observables: { energyGaps } }: NbraPoint): string | undefined {
  if (!energyGaps) return undefined;
  const { mean, error } = energyGaps;
  const pairs = pairsOf(mean[0]);
  return formatCsv([
    ['step', ...pairs.flatMap(([i, j]) => withError(`energyGaps_${i}_${j}`))],
    ...mean.map((gaps, step) => [step, ...pairs.flatMap(([i, j]) => [gaps[i][j], error[step][i][j]])]),
  ]);
}

/** The 3n + 5 columns that Libra's step4.run writes. */
function libraTable({ time = [], observables }: NbraPoint): string | undefined {
  const {
    stateEnergies,
    amplitudePopulation: se,
    adiabaticPopulation: sh,
    amplitudeEnergy,
    activeEnergy,
  } = observables;
  if (!stateEnergies || !se || !sh || !amplitudeEnergy || !activeEnergy) return undefined;

  const rows = time.map((now, frame) => [
    now,
    ...stateEnergies.mean[frame].flatMap((energy, j) => [energy, se.mean[frame][j], sh.mean[frame][j]]),
    ...[amplitudeEnergy.mean[frame], activeEnergy.mean[frame], sum(se.mean[frame]), sum(sh.mean[frame])],
  ]);
  return rows.map((row) => `${row.join(' ')}\n`).join('');
}

export function dataFiles({ points: [point] }: NbraResult): OutputFiles {
  const { relaxationTime: time } = point.observables;
  const files = {
    'result.csv': time && formatCsv([withError('relaxationTime'), [time.mean, time.error]]),
    'series.csv': seriesCsv(point),
    'pairs.csv': pairsCsv(point),
    'gaps.csv': gapsCsv(point),
    'libra.txt': libraTable(point),
  };
  return Object.fromEntries(Object.entries(files).flatMap(([name, text]) => (text ? [[name, text]] : [])));
}
