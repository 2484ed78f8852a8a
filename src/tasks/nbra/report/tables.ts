// What the terminal and the report say of an nbra result.
import type { NbraResult } from '../job.js';
import { FEMTOSECOND } from '../../../numerics/constants.js';
import { formatCount } from '../../../text.js';
import {
  describeBackend,
  formatEstimate,
  formatNumber,
  someIndices,
  type TextTable,
} from '../../../report/text.js';

const MOST_STATES_SHOWN = 20;
const MOST_SETS_SHOWN = 10;
const FRAMES_SHOWN = 11;

export const POPULATIONS = ['adiabaticPopulation', 'amplitudePopulation'] as const;

/** JSON keeps no infinity, so a stored result has no number for such a time. */
export function orInfinity(time: number): number {
  return Number.isFinite(time) ? time : Infinity;
}

function methodName({ job: { method } }: NbraResult): string | undefined {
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
    .slice(0, MOST_SETS_SHOWN)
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
    `Trajectories: ${formatCount(trajectories.finished)} in ${windows} window${windows > 1 ? 's' : ''}. Seed: ${job.seed}`,
    `Time: ${timing.steppingSeconds.toFixed(2)} s for ${formatCount(timing.steps)} steps, and ${timing.setupSeconds.toFixed(2)} s to read and set up`,
    'Errors are one standard error of the hopping, in these windows. Data files are in atomic units. States count from 0.',
  ];
}

function firstStates(cells: string[], heading = false): string[] {
  const more = cells.length - MOST_STATES_SHOWN;
  return more > 0 ? [...cells.slice(0, MOST_STATES_SHOWN), heading ? `${more} more` : '…'] : cells;
}

function matrixTable(name: string, matrix: number[][], cell: (value: number) => string): TextTable {
  const rows = matrix.slice(0, MOST_STATES_SHOWN);
  return [
    [name, ...firstStates([...matrix.keys()].map(String), true)],
    ...rows.map((row, i) => [String(i), ...firstStates(row.map((value, j) => (i === j ? '' : cell(value))))]),
  ];
}

export function tables({ points: [{ time = [], observables }] }: NbraResult): TextTable[] {
  const frames = someIndices(time.length, FRAMES_SHOWN);
  const name = POPULATIONS.find((one) => observables[one]);
  const populations = name && observables[name];
  const { decoherenceTimes, decoherenceRates, meanGaps } = observables;
  const inFemtoseconds = (value: number): string =>
    orInfinity(value) === Infinity ? '∞' : formatNumber(value / FEMTOSECOND, 4);
  return [
    populations && [
      [`${name} at time (fs)`, ...firstStates([...populations.mean[0].keys()].map(String), true)],
      ...frames.map((frame) => [
        inFemtoseconds(time[frame]),
        ...firstStates(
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
