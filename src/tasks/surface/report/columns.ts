// A surface as columns of numbers, from which its table, its CSV file and its figures are made.
import type { SurfaceResult as AnyResult } from '../job.js';
import type { ProvidedPoint } from '../provided.js';

export type SurfaceResult = AnyResult<ProvidedPoint>;

/** One number of each point. */
export interface Column {
  /** Its name and then its indices, such as coupling_0_1_x. */
  heading: string;
  kind: 'position' | 'diabatic' | 'energy' | 'strength' | 'force' | 'coupling';
  states: number[];
  coordinate?: number;
  values: number[];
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
export function movingCoordinates({ points, coordinates }: SurfaceResult): number[] {
  const found = [...coordinates.keys()].filter((k) =>
    points.some(({ position }) => position[k] !== points[0].position[k]),
  );
  return found.length > 0 ? found : [0];
}
