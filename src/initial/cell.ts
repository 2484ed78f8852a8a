import { linearAlgebra } from '../lazy.js';
import { InputError } from '../errors.js';

/** A periodic cell. Coordinates come in groups of as many as it has vectors, one group for each atom. */
export interface Cell {
  vectors: number[][];
  periodic: boolean[];
}

/** Row a gives a position's fraction of vector a. It is 0 for an axis that is not periodic, which is never wrapped. */
export function reciprocalVectors({ vectors, periodic }: Cell, coordinates: number): number[][] {
  const { determinant, inverse, Matrix } = linearAlgebra();
  if (coordinates % vectors.length !== 0) {
    throw new InputError(
      `cell has ${vectors.length} vectors, but the model's ${coordinates} coordinates do not come in groups of that many`,
    );
  }
  const matrix = new Matrix(vectors);
  const lengths = vectors.reduce((product, vector) => product * Math.hypot(...vector), 1);
  if (!(Math.abs(determinant(matrix)) > 1e-6 * lengths))
    throw new InputError('cell.vectors must be independent, and none may be 0');
  return inverse(matrix)
    .transpose()
    .to2DArray()
    .map((row, axis) => (periodic[axis] ? row : row.map(() => 0)));
}
