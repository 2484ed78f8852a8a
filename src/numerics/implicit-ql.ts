// The eigenvalues of a symmetric tridiagonal matrix (Golub and Van Loan, Matrix Computations, section 8.3).
import { largestMagnitude } from './numbers.js';

/** Takes the rotations in turn. Each makes (cos a − sin b, sin a + cos b) of the rows a and b at `row` and after it. */
export interface Rotations {
  add(row: number, cos: number, sin: number): void;
}

const MOST_SHIFTS = 60;

/** Math.hypot is ten times slower, and needed only where the squares underflow. */
function hypot(a: number, b: number): number {
  const squares = a * a + b * b;
  return squares > 1e-280 ? Math.sqrt(squares) : Math.hypot(a, b);
}

/** Leaves the eigenvalues in the diagonal `d`, in no order. `e` is beside it. Their elements are of order 1 at most. */
export function diagonalise(d: Float64Array, e: Float64Array, rotations?: Rotations): void {
  const n = d.length;
  const negligible = (Number.EPSILON / 2) * Math.max(largestMagnitude(d), largestMagnitude(e));
  for (let first = 0; first < n; first++) {
    for (let shifts = 0; ; shifts++) {
      let last = first;
      while (last < n - 1 && Math.abs(e[last]) > negligible) last++;
      if (last === first) break;
      if (shifts === MOST_SHIFTS) throw new Error('the eigenvalues of a matrix did not converge');
      const ratio = (d[first + 1] - d[first]) / (2 * e[first]);
      let g = d[last] - d[first] + e[first] / (ratio + (ratio < 0 ? -1 : 1) * hypot(ratio, 1));
      let cos = 1;
      let sin = 1;
      let moved = 0;
      for (let i = last - 1; i >= first; i--) {
        const bulge = sin * e[i];
        const element = cos * e[i];
        const radius = hypot(bulge, g);
        e[i + 1] = radius;
        cos = radius === 0 ? 1 : g / radius;
        sin = radius === 0 ? 0 : bulge / radius;
        g = d[i + 1] - moved;
        const mixed = (d[i] - g) * sin + 2 * cos * element;
        moved = sin * mixed;
        d[i + 1] = g + moved;
        g = cos * mixed - element;
        rotations?.add(i, cos, sin);
      }
      d[first] -= moved;
      e[first] = g;
      e[last] = 0;
    }
  }
}
