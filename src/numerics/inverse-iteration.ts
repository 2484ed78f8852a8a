// Eigenvectors of a symmetric tridiagonal matrix from its eigenvalues, in time that grows as the square of its size
// (Ipsen, SIAM Review 39, 254, 1997). They are orthogonal to about 10⁻¹¹.
import { dot, largestMagnitude, norm, times } from './numbers.js';

/** Eigenvalues closer than this share of the largest need their vectors made orthogonal. */
const CLUSTER = 1e-5;
const ITERATIONS = 3;

/** Replaces x by (T − shift)⁻¹ x, by elimination with partial pivoting. A pivot is at least `tiny`. */
function solveShifted(
  diagonal: Float64Array,
  beside: Float64Array,
  shift: number,
  tiny: number,
  x: Float64Array,
): void {
  const n = x.length;
  const [pivots, next, afterNext] = times(3, () => new Float64Array(n));
  const kept = (pivot: number): number => (Math.abs(pivot) < tiny ? tiny : pivot);
  let first = diagonal[0] - shift;
  let second = beside[0];
  for (let i = 0; i < n - 1; i++) {
    const below = diagonal[i + 1] - shift;
    if (Math.abs(beside[i]) > Math.max(Math.abs(first), tiny)) {
      const factor = first / beside[i];
      pivots[i] = beside[i];
      next[i] = below;
      afterNext[i] = beside[i + 1];
      first = second - factor * below;
      second = -factor * beside[i + 1];
      const swapped = x[i];
      x[i] = x[i + 1];
      x[i + 1] = swapped - factor * x[i];
    } else {
      pivots[i] = kept(first);
      next[i] = second;
      const factor = beside[i] / pivots[i];
      first = below - factor * second;
      second = beside[i + 1];
      x[i + 1] -= factor * x[i];
    }
  }
  x[n - 1] /= kept(first);
  for (let i = n - 2; i >= 0; i--)
    x[i] = (x[i] - next[i] * x[i + 1] - (i < n - 2 ? afterNext[i] * x[i + 2] : 0)) / pivots[i];
}

/** Element k of `beside` joins rows k and k + 1, and its last is 0. `values` are rising. */
export function tridiagonalVectors(
  diagonal: Float64Array,
  beside: Float64Array,
  values: readonly number[],
): Float64Array[] {
  const scale = largestMagnitude(values) || 1;
  const tiny = Number.EPSILON * scale;
  const vectors: Float64Array[] = [];
  let [shift, firstNear, seed] = [-Infinity, 0, 1];
  for (const value of values) {
    // At one shift, rounding could favour the same vector of a degenerate level each time.
    shift = Math.max(value, shift + 10 * tiny);
    while (value - values[firstNear] > CLUSTER * scale) firstNear++;
    const near = vectors.slice(firstNear);
    // Any start will do that has no pattern, so that it overlaps every state.
    const x = diagonal.map(() => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5);
    for (let pass = 0; pass <= ITERATIONS; pass++) {
      if (pass < ITERATIONS) solveShifted(diagonal, beside, shift, tiny, x);
      for (const other of near) {
        const overlap = dot(other, x);
        for (let k = 0; k < x.length; k++) x[k] -= overlap * other[k];
      }
      const length = norm(x);
      for (let k = 0; k < x.length; k++) x[k] /= length;
    }
    vectors.push(x);
  }
  return vectors;
}
