// The eigensystem of a Hermitian or a large symmetric matrix, by Householder reflections and the implicit QL method
// (Golub and Van Loan, Matrix Computations, section 8.3). ml-matrix has no complex numbers, and walks down columns.
import { Householder, type ComplexArray } from './householder.js';
import { diagonalise } from './implicit-ql.js';
import { tridiagonalVectors } from './inverse-iteration.js';
import { identity, sizeOf } from './matrix.js';
import { dot, range } from './numbers.js';
import { dotsWith, subtractRows } from './rows.js';

export type { ComplexArray };

export interface HermitianEigensystem {
  /** Rising. All NaN if an element is undefined. */
  values: number[];
  /** One for each value. */
  vectors: ComplexArray[];
}

/** Up to this size the vectors are turned along with the matrix, which is more accurate. Beyond, it is too slow. */
const MOST_TURNED = 300;
/** Reflections that are applied together, so that they stay in the cache. */
const BATCH = 16;

function rotate(first: Float64Array, second: Float64Array, cos: number, sin: number): void {
  for (let k = 0; k < first.length; k++) {
    const a = first[k];
    const b = second[k];
    first[k] = cos * a - sin * b;
    second[k] = sin * a + cos * b;
  }
}

/** x ← (1 − v v†) x, for each reflection in turn. The factor of each is corrected for those before it in its batch. */
function reflectRealVectors(reflections: readonly ComplexArray[], vectors: readonly Float64Array[]): void {
  for (let first = 0; first < reflections.length; first += BATCH) {
    const given = reflections.slice(first, first + BATCH);
    const length = given.at(-1)!.real.length;
    const batch = given.map(({ real }) => {
      const padded = new Float64Array(length);
      padded.set(real);
      return padded;
    });
    const overlaps = batch.map((v, i) => dotsWith(v, batch.slice(0, i)));
    for (const vector of vectors) {
      const x = vector.subarray(0, length);
      const factors = dotsWith(x, batch);
      for (let i = 1; i < batch.length; i++) factors[i] -= dot(overlaps[i], factors);
      subtractRows(x, factors, batch);
    }
  }
}

function solve(matrix: ComplexArray, hasVectors: boolean): HermitianEigensystem {
  const n = sizeOf(matrix.real);
  const reduction = new Householder(n, matrix.imaginary !== undefined);
  const scale = reduction.reduce(matrix);
  if (!Number.isFinite(scale)) {
    const undefinedVector = { real: new Float64Array(n).fill(NaN) };
    return { values: [...undefinedVector.real], vectors: range(n).map(() => undefinedVector) };
  }
  const { diagonal, beside, phases, reflections } = reduction;
  const turned = hasVectors && n <= MOST_TURNED ? n : 0;
  const unit = identity(turned);
  const rows = range(turned).map((i) => unit.subarray(i * n, i * n + n));
  const unordered = diagonal.slice();
  const add = (i: number, cos: number, sin: number): void => rotate(rows[i], rows[i + 1], cos, sin);
  diagonalise(unordered, beside.slice(), turned > 0 ? { add } : undefined);
  const order = range(n).sort((i, j) => unordered[i] - unordered[j]);
  const levels = order.map((i) => unordered[i]);
  const values = levels.map((level) => level * scale);
  if (!hasVectors) return { values, vectors: [] };

  const reduced = turned > 0 ? order.map((i) => rows[i]) : tridiagonalVectors(diagonal, beside, levels);
  if (matrix.imaginary) {
    const vectors = reduced.map((row) => ({ real: row.slice(), imaginary: new Float64Array(n) }));
    for (const vector of vectors) reduction.fromTridiagonal(vector);
    return { values, vectors };
  }
  const vectors = reduced.map((row) => row.map((value, k) => value * phases.real[k]));
  reflectRealVectors(reflections.slice(1), vectors);
  return { values, vectors: vectors.map((real) => ({ real })) };
}

/** The matrix is given row after row. */
export function hermitianEigensystem(matrix: ComplexArray): HermitianEigensystem {
  return solve(matrix, true);
}

export function hermitianEigenvalues(matrix: ComplexArray): number[] {
  return solve(matrix, false).values;
}
