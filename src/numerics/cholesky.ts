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
  const subtract = (from: Float64Array, factor: number, row: Float64Array): void => {
    for (let k = 0; k < from.length; k++) from[k] -= factor * row[k];
  };
  for (let i = 0; i < x.length; i++) {
    for (let j = 0; j < i; j++) subtract(x[i], lower[i][j], x[j]);
    x[i] = x[i].map((value) => value / lower[i][i]);
  }
  for (let i = x.length - 1; i >= 0; i--) {
    for (let j = i + 1; j < x.length; j++) subtract(x[i], lower[j][i], x[j]);
    x[i] = x[i].map((value) => value / lower[i][i]);
  }
  return x;
}
