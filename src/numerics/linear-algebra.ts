// Decompositions of small dense matrices, in f64.
import { linearAlgebra } from '../lazy.js';

export interface Eigensystem {
  /** Rising. */
  values: number[];
  /** One for each value. */
  vectors: number[][];
}

/** Beyond this the eigensolver's squares overflow. */
export const LARGEST_ELEMENT = 1e150;

/** Of a symmetric matrix, given row after row. All NaN if an element is undefined or too large. */
export function eigensystem(elements: ArrayLike<number>): Eigensystem {
  const { EigenvalueDecomposition, Matrix } = linearAlgebra();
  const size = Math.sqrt(elements.length);
  const matrix = Array.from(elements);
  if (!matrix.every((value) => Math.abs(value) < LARGEST_ELEMENT)) {
    const undefinedRow = (): number[] => new Array<number>(size).fill(NaN);
    return { values: undefinedRow(), vectors: undefinedRow().map(undefinedRow) };
  }
  const solved = new EigenvalueDecomposition(Matrix.from1DArray(size, size, matrix), {
    assumeSymmetric: true,
  });
  const values = solved.realEigenvalues;
  return { values, vectors: values.map((_, n) => solved.eigenvectorMatrix.getColumn(n)) };
}

/** Löwdin's orthogonalisation: W Vᵀ for S = W Σ Vᵀ. */
export function nearestOrthogonal(overlap: number[][]): { orthogonal: number[][]; singularValues: number[] } {
  const svd = new (linearAlgebra().SingularValueDecomposition)(overlap);
  const orthogonal = svd.leftSingularVectors.mmul(svd.rightSingularVectors.transpose()).to2DArray();
  return { orthogonal, singularValues: svd.diagonal };
}
