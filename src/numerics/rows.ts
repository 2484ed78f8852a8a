// Products of one long vector with many. Four at a time take less than half the time, since each load serves them all.

/** The dot product of `vector` with the start of each row. */
export function dotsWith(vector: Float64Array, rows: readonly Float64Array[]): Float64Array {
  const dots = new Float64Array(rows.length);
  const last = rows.length - 1;
  for (let i = 0; i <= last; i += 4) {
    const a = rows[i];
    const b = rows[Math.min(i + 1, last)];
    const c = rows[Math.min(i + 2, last)];
    const d = rows[Math.min(i + 3, last)];
    let [p, q, r, s] = [0, 0, 0, 0];
    for (let k = 0; k < vector.length; k++) {
      const x = vector[k];
      p += x * a[k];
      q += x * b[k];
      r += x * c[k];
      s += x * d[k];
    }
    dots.set([p, q, r, s].slice(0, rows.length - i), i);
  }
  return dots;
}

/** vector ← vector − Σ factors[i] rows[i] */
export function subtractRows(
  vector: Float64Array,
  factors: ArrayLike<number>,
  rows: readonly Float64Array[],
): void {
  let i = 0;
  for (; i + 4 <= rows.length; i += 4) {
    const [a, b, c, d] = [rows[i], rows[i + 1], rows[i + 2], rows[i + 3]];
    const [p, q, r, s] = [factors[i], factors[i + 1], factors[i + 2], factors[i + 3]];
    for (let k = 0; k < vector.length; k++) vector[k] -= p * a[k] + q * b[k] + (r * c[k] + s * d[k]);
  }
  for (; i < rows.length; i++) {
    const [row, factor] = [rows[i], factors[i]];
    for (let k = 0; k < vector.length; k++) vector[k] -= factor * row[k];
  }
}
