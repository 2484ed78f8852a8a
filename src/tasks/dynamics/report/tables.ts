// The tables that the terminal and the HTML report both show.
import type { CaptionedTable } from '../../../report/content.js';
import { formatEstimate, formatNumber, ROUNDING, someIndices, type TextTable } from '../../../report/text.js';
import { alignedComponents, componentsOf, type Component } from '../components.js';
import type { Result } from '../result.js';
import {
  inBrackets,
  isPopulation,
  shownPopulations,
  type Population,
  type ShownPopulations,
} from './populations.js';
import { geometryUnit, shownTimeUnit } from './units.js';

const MOST_FRAMES_SHOWN = 11;
const MOST_COLUMNS = 40;

/** In a table of named states. With their errors, these fill a terminal's line. */
const MOST_STATES = 6;
const MOST_DECIMALS = 6;

/** An element of a density matrix is of order 1, so one that is lost in rounding is 0. */
function cell(component: Component, mean: number, error: number): string {
  const isElement = isPopulation(component) || component.description.over === 'pairs';
  return isElement && Math.abs(mean) + error < ROUNDING ? '0' : formatEstimate(mean, error);
}

/** Distributions are drawn instead. */
export function isTabulated({ edges, description }: Component): boolean {
  return !edges && description.over !== 'levels';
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

function byFrame(
  job: Result['job'],
  time: readonly number[],
  headings: string[],
  cells: (frame: number) => string[],
): TextTable {
  const unit = shownTimeUnit(job);
  return [
    [unit.name === 'fs' ? 'time (fs)' : 'time', ...headings],
    ...someIndices(time.length, MOST_FRAMES_SHOWN).map((frame) => [
      formatNumber(time[frame] / unit.size),
      ...cells(frame),
    ]),
  ];
}

function someFrames(
  job: Result['job'],
  time: readonly number[],
  components: Component[],
): TextTable | undefined {
  const series = components.filter((one) => one.isSeries && isTabulated(one));
  if (series.length === 0) return undefined;
  return byFrame(
    job,
    time,
    series.map(({ name }) => heading(job, name)),
    (frame) => series.map((one) => cell(one, one.mean[frame], one.error[frame])),
  );
}

function populationCell(one: Population, { mean, error }: Component['final']): string {
  return one.isRest && Number.isFinite(mean) ? `≈ ${mean.toFixed(3)}` : cell(one, mean, error);
}

/** To the decimals of the column's largest error. Those of its own would widen the table for a population that is still 0. */
function seriesCell(one: Population, frame: number): string {
  const [mean, error] = [one.mean[frame], one.error[frame]];
  const largest = one.error.reduce((most, own) => Math.max(most, own || 0), 0);
  if (one.isRest || !(error > 0)) return populationCell(one, { mean, error });
  const decimals = Math.min(MOST_DECIMALS, Math.max(0, 1 - Math.floor(Math.log10(largest))));
  const unit = 10 ** -decimals;
  if (Math.abs(mean) + error < unit / 2) return '0';
  // An error of 0 would claim that the value is exact.
  return `${mean.toFixed(decimals).replace(/^-(?=[0.]+$)/, '')} ± ${Math.max(error, unit).toFixed(decimals)}`;
}

/** One quantity, with the names of its states as headings. */
function populationTable(
  { job, points }: Result,
  { quantity, byPoint, remarks }: ShownPopulations,
): CaptionedTable {
  const caption = quantity + inBrackets(remarks);
  const [[{ at, time }], [first]] = [points, byPoint];
  const states = [...new Set(byPoint.flat().map(({ state }) => state))];
  if (points.length === 1 && time && first.some(({ isSeries }) => isSeries)) {
    const cells = (frame: number): string[] => first.map((one) => seriesCell(one, frame));
    return { caption, rows: byFrame(job, time, states, cells) };
  }
  const rows = points.map((point, n) => [
    ...Object.values(point.at).map((value) => formatNumber(value)),
    ...states.map((state) => {
      const one = byPoint[n].find((own) => own.state === state);
      return one ? populationCell(one, one.final) : '';
    }),
  ]);
  return { caption, rows: [[...Object.keys(at), ...states], ...rows] };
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

/**
 * The final values of each sweep point. A lone point shows some frames of its series instead. Where states have names,
 * each population has a table of its own.
 */
export function summaryTables(result: Result): (TextTable | CaptionedTable)[] {
  const { job, points } = result;
  const [first] = points;
  const hasNames = points.some(({ spin }) => spin);
  const isShared = (one: Component): boolean => !hasNames || !isPopulation(one);
  const populations = hasNames ? shownPopulations(points, MOST_STATES) : [];
  const tables =
    points.length === 1 && first.time
      ? [
          someFrames(job, first.time, componentsOf(first).filter(isShared)),
          finalValues(result, (one) => !one.isSeries && isShared(one)),
        ]
      : [finalValues(result, isShared)];
  return [
    ...populations.map((shown) => populationTable(result, shown)),
    ...tables.flatMap((table) => (table ? withFewerColumns(table) : [])),
  ];
}
