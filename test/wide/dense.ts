// Dense complex algebra for steps worked by hand. A vector is its real parts and then its imaginary ones, so that `dot`
// is Re⟨a|b⟩, and a Hermitian matrix R + i I is the symmetric [[R, −I], [I, R]].
import { EigenvalueDecomposition } from 'ml-matrix';
import { square, times } from '#src/numerics/numbers.js';
import { added, dot, scaled } from '../rules/complex.js';

export { added, dot, scaled };

/** From entries as [real, imaginary]. */
export function embedded(entries) {
  const n = entries.length;
  return square(2 * n, (i, j) => {
    const [real, imaginary] = entries[i % n][j % n];
    return i < n === j < n ? real : i < n ? -imaginary : imaginary;
  });
}

export const vectorOf = (components) => [0, 1].flatMap((part) => components.map((value) => value[part]));
export const componentsOf = (v) => times(v.length / 2, (i) => [v[i], v[v.length / 2 + i]]);
export const basisVector = (states, state) => times(2 * states, (i) => Number(i === state));
export const populationsOf = (v) => componentsOf(v).map((value) => dot(value, value));
export const timesI = (v) => vectorOf(componentsOf(v).map(([real, imaginary]) => [-imaginary, real]));
export const unit = (v) => scaled(1 / Math.hypot(...v), v);
export const applied = (matrix, v) => matrix.map((row) => dot(row, v));

/** a A + b B */
export const combined = (a, A, b, B) => A.map((row, i) => row.map((value, j) => a * value + b * B[i][j]));

/** |⟨a|M|b⟩| */
export function couplingSize(a, matrix, b) {
  const image = applied(matrix, b);
  return Math.hypot(dot(a, image), dot(timesI(a), image));
}

/** Each level, by rising energy, with the projector on it. It is `width` times degenerate. */
export function levelsOf(matrix, width = 1) {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  const vectors = eigenvectorMatrix.transpose().to2DArray();
  return times(matrix.length / 2 / width, (n) => {
    const own = vectors.slice(2 * width * n, 2 * width * (n + 1));
    return {
      energy: realEigenvalues[2 * width * n],
      vector: own[0],
      project: (v) => added(...own.map((u) => scaled(dot(u, v), u))),
    };
  });
}

/** exp(−i H time) v */
export function evolved(levels, v, time) {
  const parts = levels.map(({ energy, project }) => {
    const part = project(v);
    return added(scaled(Math.cos(energy * time), part), scaled(-Math.sin(energy * time), timesI(part)));
  });
  return added(...parts);
}

/** v v†, with entries as [real, imaginary]. */
export function outer(v) {
  const c = componentsOf(v);
  return c.map(([a, b]) => c.map(([p, q]) => [a * p + b * q, b * p - a * q]));
}
