// The lowest states of a symmetric tridiagonal matrix whose off-diagonal elements are all −hopping.
import { dot, norm } from './numbers.js';

/** In hartree. Inverse iteration takes it from there. */
const BRACKET = 1e-8;
const ITERATIONS = 3;

/** Fills the pivots of the LDLᵀ factors of the matrix less `shift`, and counts the eigenvalues below `shift`. */
function factorise(diagonal: Float64Array, hopping: number, shift: number, pivots: Float64Array): number {
  let below = 0;
  for (let k = 0, pivot = Infinity; k < diagonal.length; k++) {
    pivots[k] = pivot = diagonal[k] - shift - (hopping * hopping) / pivot || Number.EPSILON * hopping;
    if (pivot < 0) below++;
  }
  return below;
}

function solveInPlace(pivots: Float64Array, hopping: number, vector: Float64Array): void {
  for (let k = 1; k < vector.length; k++) vector[k] += (hopping / pivots[k - 1]) * vector[k - 1];
  for (let k = vector.length - 1, next = 0; k >= 0; k--)
    vector[k] = next = (vector[k] + hopping * next) / pivots[k];
}

/** By Sturm bisection and inverse iteration. The vectors are orthonormal. */
export function lowestStates(diagonal: Float64Array, hopping: number, count: number): Float64Array[] {
  const pivots = new Float64Array(diagonal.length);
  const floor = diagonal.reduce((a, b) => Math.min(a, b)) - 2 * hopping;
  const vectors: Float64Array[] = [];
  while (vectors.length < count) {
    const isAbove = (shift: number): boolean => factorise(diagonal, hopping, shift, pivots) > vectors.length;
    let [lower, upper] = [floor, floor + 1];
    while (!isAbove(upper)) upper += upper - floor;
    // The relative part ends the search where f64 cannot split the bracket.
    while (upper - lower > Math.max(BRACKET, 1e-14 * Math.abs(upper))) {
      const middle = (lower + upper) / 2;
      if (isAbove(middle)) upper = middle;
      else lower = middle;
    }
    // Neither even nor odd, so that it overlaps every state.
    const vector = diagonal.map((_, k) => 1 + k);
    for (let pass = 0; pass < ITERATIONS; pass++) {
      solveInPlace(pivots, hopping, vector);
      for (const other of vectors) {
        const overlap = dot(other, vector);
        for (let k = 0; k < vector.length; k++) vector[k] -= overlap * other[k];
      }
      const length = norm(vector);
      for (let k = 0; k < vector.length; k++) vector[k] /= length;
    }
    vectors.push(vector);
  }
  return vectors;
}
