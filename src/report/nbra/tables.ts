// The text and the data files of an nbra result.
import { formatCsv } from '../../formats/csv.js';
import type { OutputFiles } from '../../formats/folder.js';
import type { NbraPoint, NbraResult } from '../../job/nbra/job.js';
import { parseQuantity } from '../../job/units.js';
import { describeBackend, formatEstimate, formatNumber, type TextTable } from '../summary.js';

export const FEMTOSECOND = parseQuantity('1 fs');

const MOST_STATES_SHOWN = 20;
const FRAMES_SHOWN = 11;

const POPULATIONS = ['adiabaticPopulation', 'amplitudePopulation'] as const;
const ENERGIES = ['activeEnergy', 'amplitudeEnergy'] as const;

/** A stored result has null for an infinite time. */
export const orInfinity = (time: number | null): number => time ?? Infinity;

export function methodName({ job: { method } }: NbraResult): string | undefined {
  return typeof method === 'object' ? method.name : method;
}

export function title(result: NbraResult): string {
  const prefixes = new Set([result.job.hamiltonians].flat().map(({ prefix }) => prefix));
  return `${methodName(result) ?? 'energy gaps'} on the series ${[...prefixes].join(', ')}`;
}

export function facts(result: NbraResult): string[] {
  const { job, timing, points } = result;
  const [{ trajectories, observables }] = points;
  const sets = [job.hamiltonians].flat();
  const lines = sets
    .slice(0, FRAMES_SHOWN)
    .map(
      ({ directory, first, last, overlaps }) =>
        `Data set: ${directory}, files ${first} to ${last}${overlaps && job.method ? ', with overlaps' : ''}`,
    );
  if (sets.length > lines.length) lines.push(`And ${sets.length - lines.length} more data sets`);
  if (!job.method) return [...lines, 'Data files are in atomic units. States count from 0.'];
  const time = observables.relaxationTime;
  const windows = sets.length * [job.initial?.starts].flat().length;
  return [
    ...(time && Number.isFinite(time.mean)
      ? [`Relaxation time: ${formatEstimate(time.mean / FEMTOSECOND, time.error / FEMTOSECOND)} fs`]
      : []),
    ...lines,
    `Backend: ${describeBackend(result)}`,
    `Trajectories: ${trajectories.finished.toLocaleString('en-US')} in ${windows} window${windows > 1 ? 's' : ''}. Seed: ${job.seed}`,
    `Time: ${timing.steppingSeconds.toFixed(2)} s for ${timing.steps.toLocaleString('en-US')} steps, and ${timing.setupSeconds.toFixed(2)} s to read and set up`,
    'Errors are one standard error of the hopping, in these windows. Data files are in atomic units. States count from 0.',
  ];
}

function narrowed(cells: string[], heading = false): string[] {
  const more = cells.length - MOST_STATES_SHOWN;
  return more > 0 ? [...cells.slice(0, MOST_STATES_SHOWN), heading ? `${more} more` : '…'] : cells;
}

function matrixTable(name: string, matrix: number[][], cell: (value: number) => string): TextTable {
  const rows = matrix.slice(0, MOST_STATES_SHOWN);
  return [
    [name, ...narrowed([...matrix.keys()].map(String), true)],
    ...rows.map((row, i) => [String(i), ...narrowed(row.map((value, j) => (i === j ? '' : cell(value))))]),
  ];
}

export function tables({ points: [{ time = [], observables }] }: NbraResult): TextTable[] {
  const stride = Math.max(1, Math.ceil((time.length - 1) / (FRAMES_SHOWN - 1)));
  const frames = [...time.keys()].filter((frame) => frame % stride === 0 || frame === time.length - 1);
  const name = POPULATIONS.find((one) => observables[one]);
  const populations = name && observables[name];
  const { decoherenceTimes, decoherenceRates, meanGaps } = observables;
  const inFemtoseconds = (value: number): string =>
    orInfinity(value) === Infinity ? '∞' : formatNumber(value / FEMTOSECOND, 4);
  return [
    populations && [
      [`${name} at time (fs)`, ...narrowed([...populations.mean[0].keys()].map(String), true)],
      ...frames.map((frame) => [
        inFemtoseconds(time[frame]),
        ...narrowed(
          populations.mean[frame].map((mean, j) =>
            formatEstimate(Number(mean.toFixed(6)), populations.error[frame][j]),
          ),
        ),
      ]),
    ],
    decoherenceTimes
      ? matrixTable('decoherence time (fs)', decoherenceTimes.mean, inFemtoseconds)
      : decoherenceRates &&
        matrixTable('decoherence rate (1/fs)', decoherenceRates.mean, (rate) =>
          formatNumber(rate * FEMTOSECOND, 4),
        ),
    meanGaps && matrixTable('mean gap (hartree)', meanGaps.mean, (gap) => formatNumber(gap, 4)),
  ].filter((table) => table !== undefined);
}

const withError = (name: string): string[] => [name, `${name}_error`];

/** A row for each frame. */
function seriesCsv({ time = [], observables }: NbraPoint): string | undefined {
  const columns = [...POPULATIONS, 'stateEnergies' as const, ...ENERGIES].flatMap((name) => {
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
  const present = (['meanGaps', 'decoherenceTimes', 'decoherenceRates'] as const).flatMap((name) =>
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
  const total = (values: number[]): number => values.reduce((sum, value) => sum + value);
  const rows = time.map((now, frame) => [
    now,
    ...stateEnergies.mean[frame].flatMap((energy, j) => [energy, se.mean[frame][j], sh.mean[frame][j]]),
    ...[amplitudeEnergy.mean[frame], activeEnergy.mean[frame], total(se.mean[frame]), total(sh.mean[frame])],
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
