// What the terminal and the HTML report both show.
import { sum } from '../../../numerics/numbers.js';
import {
  describeBackend,
  formatEstimate,
  formatNumber,
  ROUNDING,
  someIndices,
  sweptName,
  type TextTable,
} from '../../../report/text.js';
import { formatCount } from '../../../text.js';
import { alignedComponents, componentsOf, type Component } from '../components.js';
import { describeQuantity } from '../observables.js';
import type { Point, Result } from '../result.js';
import { geometryUnit, shownTimeUnit } from './units.js';

const MOST_FRAMES_SHOWN = 11;
const MOST_COLUMNS = 40;

/** An element of a density matrix is of order 1, so one that is lost in rounding is 0. */
function cell({ quantity }: Component, mean: number, error: number): string {
  const isElement = ['states', 'pairs'].includes(describeQuantity(quantity).over ?? '');
  return isElement && Math.abs(mean) + error < ROUNDING ? '0' : formatEstimate(mean, error);
}

/** Distributions are drawn instead. */
function isTabulated({ edges, quantity }: Component): boolean {
  return !edges && quantity !== 'stateDistribution';
}

function heading(job: Result['job'], name: string): string {
  const unit = name === 'temperature' ? 'kT' : geometryUnit(job, name);
  return unit ? `${name} (${unit})` : name;
}

function finalValues(
  { job, points }: Result,
  wanted: (component: Component) => boolean,
): TextTable | undefined {
  const { names, byPoint } = alignedComponents(points, (one) => isTabulated(one) && wanted(one));
  const lost = (['unfinished', 'failed'] as const).filter((name) =>
    points.some((point) => point.trajectories[name] > 0),
  );
  if (names.length + lost.length === 0) return undefined;
  const rows = points.map(({ at, trajectories }, n) => [
    ...Object.values(at).map((value) => formatNumber(value)),
    ...byPoint[n].map((one) => (one ? cell(one, one.final.mean, one.final.error) : '')),
    ...lost.map((name) => String(trajectories[name])),
  ]);
  return [[...Object.keys(points[0].at), ...names.map((name) => heading(job, name)), ...lost], ...rows];
}

function someFrames(job: Result['job'], point: Point, time: readonly number[]): TextTable | undefined {
  const series = componentsOf(point).filter((one) => one.isSeries && isTabulated(one));
  if (series.length === 0) return undefined;
  const unit = shownTimeUnit(job);
  const frames = someIndices(time.length, MOST_FRAMES_SHOWN);
  return [
    [unit.name === 'fs' ? 'time (fs)' : 'time', ...series.map(({ name }) => heading(job, name))],
    ...frames.map((frame) => [
      formatNumber(time[frame] / unit.size),
      ...series.map((one) => cell(one, one.mean[frame], one.error[frame])),
    ]),
  ];
}

/** A bath has a column for each of its modes. */
function withFewerColumns(table: TextTable): TextTable[] {
  const omitted = table[0].length - MOST_COLUMNS;
  if (omitted <= 0) return [table];
  return [
    table.map((row, n) => [
      ...row.slice(0, MOST_COLUMNS),
      n === 0 ? `${omitted} more in the CSV files` : '…',
    ]),
  ];
}

/** The final values of each sweep point. A lone point shows some frames of its series instead. */
export function summaryTables(result: Result): TextTable[] {
  const { job, points } = result;
  const [first] = points;
  const tables =
    points.length === 1 && first.time
      ? [someFrames(job, first, first.time), finalValues(result, ({ isSeries }) => !isSeries)]
      : [finalValues(result, () => true)];
  return tables.flatMap((table) => (table ? withFewerColumns(table) : []));
}

export function title({ job: { model, method, sweep = {} } }: Result): string {
  const methods = new Set([method].flat().map((one) => sweptName(sweep.method, one)));
  return `${[...methods].join(', ')} on ${sweptName(sweep.model, model)}`;
}

/** What the tables leave out, or could be misread in. */
function notes({ points }: Result): string[] {
  const components = points.flatMap(componentsOf);
  const recorded = sum(points.map((point) => point.recorded?.length ?? 0));
  const lacksError = ({ mean, error }: Component): boolean =>
    mean.some((value, frame) => Number.isFinite(value) && !Number.isFinite(error[frame]));
  return [
    components.some(({ quantity }) => quantity === 'temperature') &&
      'The temperature is kT in hartree. Multiply by 315,775 for kelvin.',
    components.some(lacksError) &&
      'A mean over one trajectory has an unknown error: ± n/a in a table, and no band or bar in a plot.',
    components.some(({ index }) => index.length === 3 && index[0] > 1) &&
      'Of the coherences, the plots have only ρ(0, 1) and ρ(0, 2). The CSV files have all.',
    components.some(({ edges }) => edges) &&
      'Histograms are drawn in report.html, and listed in histograms.csv.',
    recorded > 0 && `Recorded trajectories: ${recorded}, in trajectories.csv and trajectories.h5.`,
  ].filter((line) => line !== false);
}

/** Lines about the run as a whole. */
export function facts(result: Result): string[] {
  const total = (name: keyof Point['trajectories']): string =>
    formatCount(sum(result.points.map(({ trajectories }) => trajectories[name])));
  const { setupSeconds, steppingSeconds, steps } = result.timing;
  return [
    `Backend: ${describeBackend(result)}`,
    ...(total('started') === '0'
      ? []
      : [
          `Trajectories: ${total('finished')} finished, ${total('unfinished')} unfinished, ${total('failed')} failed. Seed: ${result.job.seed}`,
        ]),
    `Time: ${steppingSeconds.toFixed(2)} s${steps > 0 ? ` for ${formatCount(steps)} steps` : ''}, and ${setupSeconds.toFixed(2)} s to set up`,
    'Values are in atomic units unless marked, ± one standard error. A suffix is the state or the coordinate, counted from 0.',
    ...notes(result),
  ];
}
