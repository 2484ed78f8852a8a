import { largestMagnitude } from '../../../numerics/numbers.js';
import type { Figure } from '../../../report/content.js';
import { columnsOf, movingCoordinates, type Column, type SurfaceResult } from './columns.js';

/** As many as have colours that are easy to tell apart. */
const MOST_PAIRS_DRAWN = 7;

function largest({ values }: Column): number {
  return largestMagnitude(values.filter(Number.isFinite));
}

/** Those that are worth drawing, in their own order, and a note for the caption if others are left out. */
function strongestPairs(pairs: Column[]): { drawn: Column[]; note: string } {
  const coupled = pairs.filter((pair) => largest(pair) > 0);
  const strongest = coupled.toSorted((a, b) => largest(b) - largest(a)).slice(0, MOST_PAIRS_DRAWN);
  const note = strongest.length < coupled.length ? ` (the ${strongest.length} largest)` : '';
  return { drawn: coupled.filter((pair) => strongest.includes(pair)), note };
}

function isDiagonal({ states: [i, j] }: Column): boolean {
  return i === j;
}

export function figures(result: SurfaceResult): Figure[] {
  const along = movingCoordinates(result);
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
    const { drawn, note } = strongestPairs(pairs);
    return figure(caption + note, yLabel, drawn);
  };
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
