// The orthogonal matrix nearest to an overlap, and which new state each old one becomes.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { crossProduct } from './sparse.js';
import { transposed } from '../../fallback/lib/matrix.js';

/** Below this singular value, a state has lost three quarters of its weight to states outside the basis. */
export const LEAKING = 0.5;

/** SᵀS − 1, and a bound on its norm. */
function defectOf(s: Float64Array, n: number): { defect: Float64Array; bound: number } {
  const defect = crossProduct(s, s, n);
  let bound = 0;
  for (let i = 0; i < n; i++) {
    defect[i * n + i] -= 1;
    let sum = 0;
    for (let j = 0; j < n; j++) sum += Math.abs(defect[i * n + j]);
    bound = Math.max(bound, sum);
  }
  return { defect, bound };
}

/** W Vᵀ for S = W Σ Vᵀ. `smallest` is the least singular value if that is below `LEAKING`, and no less than it otherwise. */
export function lowdin(overlap: Float64Array, n: number): { orthogonal: Float64Array; smallest: number } {
  let { defect, bound } = defectOf(overlap, n);
  if (bound > 1 - LEAKING ** 2) {
    const svd = new SingularValueDecomposition(Matrix.from1DArray(n, n, overlap));
    const nearest = svd.leftSingularVectors.mmul(svd.rightSingularVectors.transpose());
    return { orthogonal: Float64Array.from(nearest.to1DArray()), smallest: Math.min(...svd.diagonal) };
  }
  // Newton and Schulz's iteration, X ← X − X (XᵀX − 1) / 2, is several times faster. It squares the defect.
  for (let orthogonal = overlap; ; { defect, bound } = defectOf(orthogonal, n)) {
    const change = crossProduct(transposed(orthogonal), defect, n);
    orthogonal = orthogonal.map((value, at) => value - 0.5 * change[at]);
    if (bound < 1e-8) return { orthogonal, smallest: LEAKING };
  }
}

/** For each old state, the new one that it overlaps most. Two may choose the same. */
export function closestStates(overlap: Float64Array, n: number): number[] {
  return Array.from({ length: n }, (_, old) => {
    const sizes = overlap.slice(old * n, (old + 1) * n).map(Math.abs);
    return sizes.indexOf(Math.max(...sizes));
  });
}

/** As `closestStates`, but one to one: the largest overlaps are paired first. */
export function pairedStates(overlap: Float64Array, n: number): number[] {
  const closest = closestStates(overlap, n);
  if (new Set(closest).size === n) return closest;
  const paired = new Array<number>(n).fill(-1);
  for (const at of [...overlap.keys()].sort((a, b) => Math.abs(overlap[b]) - Math.abs(overlap[a]))) {
    const [old, now] = [Math.floor(at / n), at % n];
    if (paired[old] < 0 && !paired.includes(now)) paired[old] = now;
  }
  return paired;
}
