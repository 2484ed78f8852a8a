import { subtractRows } from './rows.js';

/** The rows of A⁻¹ B, for a symmetric and positive definite A. Only its lower triangle is read. */
export function solvePositive(
  a: readonly ArrayLike<number>[],
  b: readonly ArrayLike<number>[],
): Float64Array[] {
  const lower = a.map((row) => Float64Array.from(row));
  for (const [i, row] of lower.entries()) {
    for (let j = 0; j <= i; j++) {
      const other = lower[j];
      let rest = row[j];
      for (let k = 0; k < j; k++) rest -= row[k] * other[k];
      row[j] = i === j ? Math.sqrt(rest) : rest / other[j];
    }
  }
  const x = b.map((row) => Float64Array.from(row));
  for (let i = 0; i < x.length; i++) {
    subtractRows(x[i], lower[i], x.slice(0, i));
    x[i] = x[i].map((value) => value / lower[i][i]);
  }
  for (let i = x.length - 1; i >= 0; i--) {
    subtractRows(
      x[i],
      Float64Array.from(lower.slice(i + 1), (row) => row[i]),
      x.slice(i + 1),
    );
    x[i] = x[i].map((value) => value / lower[i][i]);
  }
  return x;
}
