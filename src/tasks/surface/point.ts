import { isDegenerate } from '../../numerics/degeneracy.js';
import { eigensystem } from '../../numerics/linear-algebra.js';
import { usualSign } from '../../models/continuity.js';
import { dot } from '../../numerics/numbers.js';
import type { Diabats } from './diabats.js';

/** In atomic units, with states by rising energy. A value that is infinite or undefined is `null` in JSON. */
export interface SurfacePoint {
  position: number[];
  diabatic: number[][];
  /** With spin-orbit coupling or complex elements. `diabatic` is then the real part. */
  diabaticImaginary?: number[][];
  energies: number[];
  /** By state, then coordinate. */
  forces: number[][];
  /** ⟨i|∂/∂x_k|j⟩ at [i][j][k]. Empty if a large model has too many. */
  couplings: number[][][];
  /** If the states cannot be chosen real. `couplings` is then the real part. */
  couplingsImaginary?: number[][][];
  /** With spin-orbit coupling: the energies without it, by multiplicity and then rising. */
  mchEnergies?: number[];
  /** With spin-orbit coupling: by state, then by multiplicity that has states. */
  multiplicityWeights?: number[][];
}

/** On the side of `previous` or, without an overlap to go by, with its largest component positive. */
function signed(vector: number[], previous: number[] | undefined): number[] {
  const overlap = previous ? dot(vector, previous) : 0;
  const side = Math.abs(overlap) > 1e-3 ? overlap : usualSign(vector);
  return side < 0 ? vector.map((value) => -value) : vector;
}

/** Takes the points of a path in turn, so that the signs of the couplings are continuous along it. */
export function diagonaliser(
  precision: 'f32' | 'f64',
): (position: number[], diabats: Diabats) => SurfacePoint {
  let previous: number[][] = [];
  return (position, { shared, matrix, gradient }) => {
    const { values, vectors: unsigned } = eigensystem(matrix.flat());
    const vectors = (previous = unsigned.map((vector, n) => signed(vector, previous[n])));
    const gradientTimesState = vectors.map((vector) =>
      gradient.map((slope) => slope.map((row) => dot(row, vector))),
    );
    const slopes = (i: number, j: number): number[] =>
      gradientTimesState[j].map((column) => dot(vectors[i], column));
    const coupling = (i: number, j: number): number[] => {
      if (i === j) return slopes(i, i).map((slope) => (Number.isNaN(slope) ? NaN : 0));
      if (isDegenerate([values[i], values[j]], 0, precision)) return position.map(() => Infinity);
      return slopes(i, j).map((slope) => slope / (values[j] - values[i]) + 0);
    };
    return {
      position,
      diabatic: matrix.map((row, i) => row.with(i, shared + row[i])),
      energies: values.map((value) => shared + value),
      forces: values.map((_, i) => slopes(i, i).map((slope) => 0 - slope)),
      couplings: values.map((_, i) => values.map((_, j) => coupling(i, j))),
    };
  };
}
