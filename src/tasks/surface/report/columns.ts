// A surface as columns of numbers, from which its table, its CSV file and its figures are made.
import { componentNames, multiplicityNames, spinFreeNames } from '../../../models/spin.js';
import type { SurfaceResult as AnyResult } from '../job.js';
import type { ProvidedPoint } from '../provided.js';

export type SurfaceResult = AnyResult<ProvidedPoint>;

/** One number of each point. */
export interface Column {
  /** Its name and then its indices, such as coupling_0_1_x. */
  heading: string;
  kind:
    | 'position'
    | 'diabatic'
    | 'energy'
    | 'strength'
    | 'force'
    | 'coupling'
    | 'mch'
    | 'weight'
    | 'diabaticImaginary'
    | 'couplingImaginary';
  /** Of a weight: the state, and the place of the multiplicity among those that have states. */
  states: number[];
  coordinate?: number;
  values: number[];
}

/** What a person calls the states of a column: their names in a template, and otherwise their numbers. */
export function stateNamer({
  spin,
  points,
}: SurfaceResult): (column: Pick<Column, 'kind' | 'states'>) => string[] {
  if (!spin) return ({ states }) => states.map(String);
  const [components, spinFree, multiplicities] = [
    componentNames(spin),
    spinFreeNames(spin),
    multiplicityNames(spin),
  ];
  return ({ kind, states }) => {
    if (kind === 'weight') return [String(states[0]), multiplicities[states[1]]];
    if (kind.startsWith('diabatic')) return states.map((i) => components[i]);
    // Spin-orbit coupling mixes the multiplicities, so its states have only numbers.
    return states.map((i) => (kind === 'mch' || !points[0].mchEnergies ? spinFree[i] : String(i)));
  };
}

export function columnsOf({ points, coordinates }: SurfaceResult, along: readonly number[]): Column[] {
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
  const [
    {
      diabatic,
      diabaticImaginary,
      couplings,
      couplingsImaginary,
      oscillatorStrengths,
      mchEnergies = [],
      multiplicityWeights = [],
    },
  ] = points;
  return [
    ...along.map((k) => column('position', [], ({ position }) => position[k], k)),
    ...states.map((i) => column('energy', [i], ({ energies }) => energies[i])),
    ...mchEnergies.map((_, i) => column('mch', [i], (point) => point.mchEnergies?.[i])),
    ...multiplicityWeights.flatMap((weights, i) =>
      weights.map((_, b) => column('weight', [i, b], (point) => point.multiplicityWeights?.[i][b])),
    ),
    ...(oscillatorStrengths ? states.slice(1) : []).map((i) =>
      column('strength', [i], (point) => point.oscillatorStrengths?.[i]),
    ),
    ...(diabatic ? [...states.map((i) => [i, i]), ...pairs] : []).map(([i, j]) =>
      column('diabatic', [i, j], (point) => point.diabatic?.[i][j]),
    ),
    ...(diabaticImaginary ? pairs : []).map(([i, j]) =>
      column('diabaticImaginary', [i, j], (point) => point.diabaticImaginary?.[i][j]),
    ),
    ...states.flatMap((i) => along.map((k) => column('force', [i], ({ forces }) => forces[i][k], k))),
    ...(couplings?.length ? pairs : []).flatMap(([i, j]) =>
      along.map((k) => column('coupling', [i, j], (point) => point.couplings?.[i][j][k], k)),
    ),
    ...(couplingsImaginary ? pairs : []).flatMap(([i, j]) =>
      along.map((k) =>
        column('couplingImaginary', [i, j], (point) => point.couplingsImaginary?.[i][j][k], k),
      ),
    ),
  ];
}

/** The coordinates that change from point to point, or the first if none does. */
export function movingCoordinates({ points, coordinates }: SurfaceResult): number[] {
  const found = [...coordinates.keys()].filter((k) =>
    points.some(({ position }) => position[k] !== points[0].position[k]),
  );
  return found.length > 0 ? found : [0];
}
