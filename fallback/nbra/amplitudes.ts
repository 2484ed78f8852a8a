// Complex amplitudes, with each real part followed by its imaginary part.

export function population(c: Float64Array, state: number): number {
  return c[2 * state] ** 2 + c[2 * state + 1] ** 2;
}

/** Writes U c to `result`, for the matrix that begins at `at`. */
export function propagated(
  matrix: Float64Array,
  at: number,
  c: Float64Array,
  result: Float64Array,
): Float64Array {
  for (let i = 0, u = at; i < c.length; i += 2) {
    let real = 0;
    let imaginary = 0;
    for (let j = 0; j < c.length; j += 2, u += 2) {
      real += matrix[u] * c[j] - matrix[u + 1] * c[j + 1];
      imaginary += matrix[u] * c[j + 1] + matrix[u + 1] * c[j];
    }
    result[i] = real;
    result[i + 1] = imaginary;
  }
  return result;
}

export function scale(c: Float64Array, state: number, factor: number): void {
  c[2 * state] *= factor;
  c[2 * state + 1] *= factor;
}

/** The phase of the one amplitude that is left has no effect. */
export function collapse(c: Float64Array, state: number): void {
  c.fill(0);
  c[2 * state] = 1;
}

/** Does nothing if there is nothing else. */
export function projectOut(c: Float64Array, states: number, state: number): void {
  let rest = 0;
  for (let j = 0; j < states; j++) if (j !== state) rest += population(c, j);
  if (rest === 0) return;
  for (let j = 0; j < states; j++) scale(c, j, j === state ? 0 : 1 / Math.sqrt(rest));
}
