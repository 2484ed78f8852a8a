// What the terminal and the HTML report both show.
import { valueAt } from '../../../job/keys/paths.js';
import { sum } from '../../../numerics/numbers.js';
import type { CaptionedTable } from '../../../report/content.js';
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
import type { Point, Result } from '../result.js';
import { namedStates, type StateNames } from '../state-names.js';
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
function isTabulated({ edges, description }: Component): boolean {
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

export function title({ job: { model, method, sweep = {} } }: Result): string {
  const methods = new Set([method].flat().map((one) => sweptName(sweep.method, one)));
  return `${[...methods].join(', ')} on ${sweptName(sweep.model, model)}`;
}

function describeStates({ spinOrbit, multiplicities, spinFreeStates, states }: StateNames): string {
  const counts = multiplicities.map(({ name, multiplicity }) => {
    const count = spinFreeStates.filter((one) => one.multiplicity === multiplicity).length;
    return `${count} ${name}${count === 1 ? '' : 's'}`;
  });
  return `${counts.join(' and ')}, ${spinOrbit ? `in ${states.length} spin components with` : 'without'} spin-orbit coupling`;
}

function statesLines({ points }: Result): string[] {
  const kinds = new Set(points.flatMap(({ spin }) => (spin ? [describeStates(spin)] : [])));
  return kinds.size > 0 ? [`States: ${[...kinds].join('; ')}`] : [];
}

function showsDiagonalStates(point: Point): boolean {
  const isByEnergy = ({ quantity, description: { over } }: Component): boolean =>
    (over === 'states' || over === 'pairs') && !namedStates(quantity, point.spin);
  return Boolean(point.spin?.spinOrbit && (point.recorded ?? componentsOf(point).some(isByEnergy)));
}

/** Beside names such as T₁, a remark on counting from 0 would mislead. */
function hasSuffixes(point: Point): boolean {
  return (
    !point.spin ||
    componentsOf(point).some((one) => one.index.length > 0 && isTabulated(one) && !isPopulation(one))
  );
}

/** Whether an MCH start on one state shows as several at time 0. */
function startsMixed({ job, points }: Result): boolean {
  const isShared = ({ description: { population }, isSeries, mean: [first] }: Component): boolean =>
    isSeries && population !== undefined && population.basis !== 'diabatic' && first > 0.01 && first < 0.99;
  return (
    typeof valueAt(job, 'initial.state.mch') === 'number' &&
    points.some((point) => point.spin?.spinOrbit && componentsOf(point).some(isShared))
  );
}

/** What the tables leave out, or could be misread in. */
function notes(result: Result): string[] {
  const { points } = result;
  const components = points.flatMap(componentsOf);
  const recorded = sum(points.map((point) => point.recorded?.length ?? 0));
  const lacksError = ({ mean, error }: Component): boolean =>
    mean.some((value, frame) => Number.isFinite(value) && !Number.isFinite(error[frame]));
  return [
    components.some(({ quantity }) => quantity === 'temperature') &&
      'The temperature is kT in hartree. Multiply by 315,775 for kelvin.',
    points.some(showsDiagonalStates) &&
      'Adiabatic and active states are diagonal ones, here and in the files: they mix the multiplicities, and count by rising energy.',
    startsMixed(result) &&
      'The start is on one MCH state, but a population that counts the active diagonal state has its mixture of spins from time 0.',
    points.some(({ spin }) => spin?.spinOrbit) &&
      components.some((one) => isPopulation(one) && one.mean.some((value) => value < -0.001)) &&
      'Wigner-like and mapping estimators can give a population below 0.',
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
    ...statesLines(result),
    `Time: ${steppingSeconds.toFixed(2)} s${steps > 0 ? ` for ${formatCount(steps)} steps` : ''}, and ${setupSeconds.toFixed(2)} s to set up`,
    'Values are in atomic units unless marked, ± one standard error.' +
      (result.points.some(hasSuffixes) ? ' A suffix is the state or the coordinate, counted from 0.' : ''),
    ...notes(result),
  ];
}
