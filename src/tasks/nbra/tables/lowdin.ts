// The orthogonal matrix nearest to an overlap.
import { nearestOrthogonal } from '../../../numerics/linear-algebra.js';
import { square } from '../../../numerics/numbers.js';
import { transposed, transposedProduct } from '../../../numerics/matrix.js';

/** Below this singular value, a state has lost three quarters of its weight to states outside the basis. */
export const LEAKING = 0.5;

/** SᵀS − 1, and a bound on its norm. */
function defectOf(s: Float64Array, n: number): { defect: Float64Array; bound: number } {
  const defect = transposedProduct(s, s, n);
  let bound = 0;
  for (let i = 0; i < n; i++) {
    defect[i * n + i] -= 1;
    let sum = 0;
    for (let j = 0; j < n; j++) sum += Math.abs(defect[i * n + j]);
    bound = Math.max(bound, sum);
  }
  return { defect, bound };
}

/** W Vᵀ for S = W Σ Vᵀ. `smallestSingularValue` is exact below `LEAKING`, and else at least that. */
export function lowdin(
  overlap: Float64Array,
  n: number,
): { orthogonal: Float64Array; smallestSingularValue: number } {
  let { defect, bound } = defectOf(overlap, n);
  if (bound > 1 - LEAKING ** 2) {
    const { orthogonal, singularValues } = nearestOrthogonal(square(n, (i, j) => overlap[i * n + j]));
    return {
      orthogonal: Float64Array.from(orthogonal.flat()),
      smallestSingularValue: Math.min(...singularValues),
    };
  }
  // Newton and Schulz's iteration, X ← X − X (XᵀX − 1) / 2, is several times faster. It squares the defect.
  for (let orthogonal = overlap; ; { defect, bound } = defectOf(orthogonal, n)) {
    const change = transposedProduct(transposed(orthogonal), defect, n);
    orthogonal = orthogonal.map((value, at) => value - 0.5 * change[at]);
    if (bound < 1e-8) return { orthogonal, smallestSingularValue: LEAKING };
  }
}
