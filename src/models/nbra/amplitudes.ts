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
