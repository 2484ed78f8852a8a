import { formatCsv } from '../../../formats/csv.js';
import type { OutputFiles } from '../../../formats/folder.js';
import type { SurfaceResult as AnyResult } from '../task.js';
import { largestMagnitude } from '../../../numerics/numbers.js';
import type { ProvidedPoint } from '../provided.js';
import { plainText, type ReportContent, type Figure } from '../../../report/content.js';
import { pageOf } from '../../../report/page.js';
import {
  describeBackend,
  formatNumber,
  displayName,
  someIndices,
  type TextTable,
} from '../../../report/text.js';

type SurfaceResult = AnyResult<ProvidedPoint>;

/** One number of each point. */
interface Column {
  /** Its name and then its indices, such as coupling_0_1_x. */
  heading: string;
  kind: 'position' | 'diabatic' | 'energy' | 'strength' | 'force' | 'coupling';
  states: number[];
  coordinate?: number;
  values: number[];
}

const MOST_ROWS_SHOWN = 21;
const MOST_COLUMNS_SHOWN = 16;
const MOST_POSITIONS_SHOWN = 5;
/** As many as have colours that are easy to tell apart. */
const MOST_PAIRS_DRAWN = 7;

function columnsOf({ points, coordinates }: SurfaceResult, along: readonly number[]): Column[] {
  const states = [...points[0].energies.keys()];
  const pairs = states.flatMap((i) => states.slice(i + 1).map((j) => [i, j]));
  const column = (
    kind: Column['kind'],
    indices: number[],
    read: (point: ProvidedPoint) => number | undefined,
    coordinate?: number,
  ): Column => ({
    heading: [
      ...(kind === 'position' ? [] : [kind]),
      ...indices,
      ...(coordinate === undefined ? [] : [coordinates[coordinate]]),
    ].join('_'),
    kind,
    states: indices,
    coordinate,
    // A saved result has null for a value that is not finite.
    values: points.map((point) => read(point) ?? NaN),
  });
  const [{ diabatic, couplings, oscillatorStrengths }] = points;
  return [
    ...along.map((k) => column('position', [], ({ position }) => position[k], k)),
    ...states.map((i) => column('energy', [i], ({ energies }) => energies[i])),
    ...(oscillatorStrengths ? states.slice(1) : []).map((i) =>
      column('strength', [i], (point) => point.oscillatorStrengths?.[i]),
    ),
    ...(diabatic ? [...states.map((i) => [i, i]), ...pairs] : []).map(([i, j]) =>
      column('diabatic', [i, j], (point) => point.diabatic?.[i][j]),
    ),
    ...states.flatMap((i) => along.map((k) => column('force', [i], ({ forces }) => forces[i][k], k))),
    ...(couplings ? pairs : []).flatMap(([i, j]) =>
      along.map((k) => column('coupling', [i, j], (point) => point.couplings?.[i][j][k], k)),
    ),
  ];
}

/** The coordinates that change from point to point, or the first if none does. */
function moving({ points, coordinates }: SurfaceResult): number[] {
  const found = [...coordinates.keys()].filter((k) =>
    points.some(({ position }) => position[k] !== points[0].position[k]),
  );
  return found.length > 0 ? found : [0];
}

/** Those of a line, or all coordinates for positions that the user has listed. */
function shownColumns(result: SurfaceResult): Column[] {
  if (result.job.along) return columnsOf(result, moving(result));
  const all = columnsOf(result, [...result.coordinates.keys()]);
  // The geometry of a molecule would leave no room for its energies.
  return result.coordinates.length > MOST_POSITIONS_SHOWN
    ? all.filter(({ kind }) => kind !== 'position')
    : all;
}

function table(result: SurfaceResult): TextTable {
  const columns = shownColumns(result).slice(0, MOST_COLUMNS_SHOWN);
  const rows = someIndices(result.points.length, MOST_ROWS_SHOWN);
  return [
    columns.map(({ heading }) => heading),
    ...rows.map((n) => columns.map(({ values }) => formatNumber(values[n]))),
  ];
}

function title({ job: { model } }: SurfaceResult): string {
  return `Surfaces of ${displayName(model)}`;
}

function facts(result: SurfaceResult): string[] {
  const isCut =
    result.points.length > MOST_ROWS_SHOWN ||
    columnsOf(result, [...result.coordinates.keys()]).length > table(result)[0].length;
  return [
    `Backend: ${describeBackend(result)}`,
    'Values are in atomic units. Adiabatic states count from 0, by rising energy.',
    ...(isCut ? ['The table shows a part of the values. result.csv has them all.'] : []),
  ];
}

function largest({ values }: Column): number {
  return largestMagnitude(values.filter(Number.isFinite));
}

function figures(result: SurfaceResult): Figure[] {
  const along = moving(result);
  const columns = columnsOf(result, along.slice(0, 3));
  const of = (wanted: Column['kind'], k?: number): Column[] =>
    columns.filter(({ kind, coordinate }) => kind === wanted && coordinate === k);
  const [xLabel, x] =
    along.length === 1
      ? [`${result.coordinates[along[0]]} (a.u.)`, columns[0].values]
      : ['Number of the position', [...result.points.keys()]];
  const figure = (caption: string, yLabel: string, curves: Column[]): Figure => ({
    kind: result.job.along ? 'series' : 'scan',
    caption,
    xLabel,
    yLabel,
    isProbability: false,
    samples: curves.flatMap(({ states: [i, j = i], values }) =>
      values.map((mean, n) => ({
        x: x[n],
        mean,
        error: 0,
        curve: i === j ? `State ${i}` : `States ${i}, ${j}`,
      })),
    ),
  });
  const pairFigure = (caption: string, yLabel: string, pairs: Column[]): Figure => {
    const coupled = pairs.filter((pair) => largest(pair) > 0);
    const strongest = coupled.toSorted((a, b) => largest(b) - largest(a)).slice(0, MOST_PAIRS_DRAWN);
    const note = strongest.length < coupled.length ? ` (the ${strongest.length} largest)` : '';
    return figure(
      caption + note,
      yLabel,
      coupled.filter((pair) => strongest.includes(pair)),
    );
  };
  const isDiagonal = ({ states: [i, j] }: Column): boolean => i === j;
  const hasStates = result.points[0].energies.length > 1;
  // After the first, a plot of one value is left out.
  return [
    figure('Adiabatic energies', 'Energy (hartree)', of('energy')),
    figure('Diabatic energies', 'Energy (hartree)', hasStates ? of('diabatic').filter(isDiagonal) : []),
    figure('Oscillator strengths', 'Oscillator strength', of('strength')),
    ...along
      .slice(0, 3)
      .flatMap((k) => [
        figure(`Forces along ${result.coordinates[k]}`, 'Force (a.u.)', of('force', k)),
        pairFigure(
          `Derivative couplings along ${result.coordinates[k]}`,
          'Coupling (a.u.)',
          of('coupling', k),
        ),
      ]),
    pairFigure(
      'Diabatic couplings',
      'Coupling (hartree)',
      of('diabatic').filter((column) => !isDiagonal(column)),
    ),
  ].filter(
    ({ samples }, n) =>
      new Set(samples.map(({ mean }) => mean).filter(Number.isFinite)).size > (n === 0 ? 0 : 1),
  );
}

function textOf(result: SurfaceResult): Omit<ReportContent, 'figures'> {
  return { title: title(result), facts: facts(result), tables: [table(result)] };
}

export function summary(result: SurfaceResult): string {
  return plainText(textOf(result));
}

export function files(result: SurfaceResult): OutputFiles {
  const columns = columnsOf(result, [...result.coordinates.keys()]);
  const rows = result.points.map((_, n) => columns.map(({ values }) => values[n]));
  return { 'result.csv': formatCsv([columns.map(({ heading }) => heading), ...rows]) };
}

export function page(result: SurfaceResult): Promise<string> {
  return pageOf(result, { ...textOf(result), figures: figures(result) });
}
