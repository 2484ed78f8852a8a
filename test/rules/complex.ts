// Complex numbers as [real, imaginary], as results have them, and matrices of up to three rows.

export const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const conjugate = ([a, b]) => [a, -b];
export const scaled = (factor, vector) => vector.map((value) => factor * value);
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const dot = (a, b) => a.reduce((total, value, k) => total + value * b[k], 0);
export const added = (...vectors) => vectors.reduce((a, b) => a.map((value, k) => value + b[k]));

export function matrixOf(size, element) {
  const indices = [0, 1, 2].slice(0, size);
  return indices.map((i) => indices.map((j) => element(i, j)));
}
export const complexMatrix = (real) => real.map((row) => row.map((value) => [value, 0]));
export const adjoint = (m) => matrixOf(m.length, (i, j) => conjugate(m[j][i]));
export const applied = (m, c) => m.map((row) => added(...row.map((value, j) => times(value, c[j]))));
export const product = (...matrices) =>
  matrices.reduce((a, b) =>
    matrixOf(a.length, (i, j) => added(...b.map((row, k) => times(a[i][k], row[j])))),
  );

/** a + factor · b */
export const plus = (a, factor, b) => matrixOf(a.length, (i, j) => added(a[i][j], scaled(factor, b[i][j])));

/** exp(−i E time) */
export const phases = (energies, time) =>
  matrixOf(energies.length, (i, j) =>
    i === j ? [Math.cos(energies[i] * time), -Math.sin(energies[i] * time)] : [0, 0],
  );

export const populations = (c) => c.map((amplitude) => dot(amplitude, amplitude));

/** α c c† + (1 − α) / F */
export const densityOf = (c, alpha = 1) =>
  matrixOf(c.length, (i, j) =>
    added(scaled(alpha, times(c[i], conjugate(c[j]))), [i === j ? (1 - alpha) / c.length : 0, 0]),
  );
