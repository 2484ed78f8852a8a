import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';

/** A variable that the others explain to within this share of its variance is not determined. */
const LEAST_PIVOT = 1e-12;

export type SquareMatrix = readonly (readonly number[])[];

export function submatrix(matrix: SquareMatrix, places: readonly number[]): number[][] {
  return places.map((i) => places.map((j) => matrix[i][j]));
}

export function diagonalMatrix(values: readonly number[]): number[][] {
  return values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));
}

/** The lower triangular L with L Lᵀ = `matrix`, unless that is singular or not positive. Its units do not matter. */
export function choleskyFactor(matrix: SquareMatrix): Matrix | undefined {
  const size = matrix.map((row, i) => Math.sqrt(row[i]));
  const scaled = matrix.map((row, i) =>
    row.map((_, j) => (matrix[i][j] + matrix[j][i]) / (2 * size[i] * size[j]) || 0),
  );
  const factor = new CholeskyDecomposition(scaled).lowerTriangularMatrix;
  return factor.diag().every((pivot) => pivot * pivot > LEAST_PIVOT)
    ? factor.mulColumnVector(size)
    : undefined;
}

/** The inverse of a covariance or a precision, unless it has none. */
export function invertPositiveDefinite(matrix: SquareMatrix): number[][] | undefined {
  const factor = choleskyFactor(matrix);
  const root = factor && inverse(factor);
  return root?.transpose().mmul(root).to2DArray();
}
