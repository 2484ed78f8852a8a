import { largestMagnitude } from '../../../numerics/numbers.js';
import { multiplicityNames, spinStates } from '../../../models/spin.js';
import type { Figure } from '../../../report/content.js';
import { columnsOf, movingCoordinates, stateNamer, type Column, type SurfaceResult } from './columns.js';

/** As many as have colours that are easy to tell apart. */
const MOST_PAIRS_DRAWN = 7;
/** More states than this have only their numbers in a legend, which would otherwise be taller than its plot. */
const MOST_NAMED_IN_FULL = 20;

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

/** The sizes of complex values, whose parts depend on a choice of phases. */
function moduli(real: Column[], imaginary: Column[]): Column[] {
  if (imaginary.length === 0) return real;
  return real.map((column, n) => ({
    ...column,
    values: column.values.map((value, at) => Math.hypot(value, imaginary[n].values[at])),
  }));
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
  const namesOf = stateNamer(result);
  const curveOf = (column: Column): string => {
    const names = [...new Set(column.kind === 'weight' ? [String(column.states[0])] : namesOf(column))];
    if (names.length === 1 && result.points[0].energies.length > MOST_NAMED_IN_FULL) return names[0];
    const prefix = /^\d/.test(names[0]) ? (names.length > 1 ? 'States ' : 'State ') : '';
    return prefix + names.join(', ');
  };
  const figure = (caption: string, yLabel: string, curves: Column[]): Figure => ({
    kind: result.job.along ? 'series' : 'scan',
    caption,
    xLabel,
    yLabel,
    isProbability: false,
    samples: curves.flatMap((column) => {
      const curve = curveOf(column);
      return column.values.map((mean, n) => ({ x: x[n], mean, error: 0, curve }));
    }),
  });
  const pairFigure = (caption: string, yLabel: string, pairs: Column[]): Figure => {
    const { drawn, note } = strongestPairs(pairs);
    return figure(caption + note, yLabel, drawn);
  };
  const { energies, mchEnergies, couplingsImaginary } = result.points[0];
  const spin = mchEnergies && result.spin;
  const components = spin && spinStates(spin);
  // The other components of a multiplet repeat its first.
  const isFirst = (i: number): boolean => !components?.[i].component;
  const isSpinFree = ({ states: [i, j] }: Column): boolean =>
    components?.[i].block === components?.[j].block && isFirst(i) && isFirst(j);
  const diabats = of('diabatic').filter(
    (column) => energies.length > 1 && isDiagonal(column) && isSpinFree(column),
  );
  const offDiagonal = of('diabatic').filter((column) => !isDiagonal(column));
  const asSpinFree = (column: Column): Column =>
    components
      ? { ...column, kind: 'mch', states: column.states.map((i) => components[i].spinFree) }
      : column;
  // After the first, a plot of one value is left out.
  return [
    figure(
      spin ? 'Energies with spin-orbit coupling' : 'Adiabatic energies',
      'Energy (hartree)',
      of('energy'),
    ),
    figure('MCH energies, without spin-orbit coupling', 'Energy (hartree)', of('mch')),
    // The weights add up to 1, so the first multiplicity needs no plot.
    ...(spin ? multiplicityNames(spin) : []).flatMap((name, b) =>
      b === 0
        ? []
        : figure(
            `The ${name} weight of each state`,
            'Weight',
            of('weight').filter(({ states }) => states[1] === b),
          ),
    ),
    figure('Diabatic energies', 'Energy (hartree)', diabats.map(asSpinFree)),
    figure('Oscillator strengths', 'Oscillator strength', of('strength')),
    ...along
      .slice(0, 3)
      .flatMap((k) => [
        figure(`Forces along ${result.coordinates[k]}`, 'Force (a.u.)', of('force', k)),
        pairFigure(
          `${couplingsImaginary ? 'Moduli of the derivative' : 'Derivative'} couplings along ${result.coordinates[k]}`,
          'Coupling (a.u.)',
          moduli(of('coupling', k), of('couplingImaginary', k)),
        ),
      ]),
    spin
      ? pairFigure(
          'Diabatic couplings within a multiplicity',
          'Coupling (hartree)',
          offDiagonal.filter(isSpinFree).map(asSpinFree),
        )
      : pairFigure(
          couplingsImaginary ? 'Moduli of the diabatic couplings' : 'Diabatic couplings',
          'Coupling (hartree)',
          moduli(offDiagonal, of('diabaticImaginary')),
        ),
  ].filter(
    ({ samples }, n) =>
      new Set(samples.map(({ mean }) => mean).filter(Number.isFinite)).size > (n === 0 ? 0 : 1),
  );
}
