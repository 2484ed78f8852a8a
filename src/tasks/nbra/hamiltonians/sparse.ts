// Matrices by their entries that are not 0, so that a series takes no more memory than it has numbers.

export interface Sparse {
  rows: Uint16Array;
  columns: Uint16Array;
  values: Float64Array;
}

/** `real` and `imaginary` are the triangle above the diagonal. */
export interface Hamiltonian {
  energies: Float64Array;
  real: Sparse;
  imaginary: Sparse;
}

export const EMPTY: Sparse = {
  rows: new Uint16Array(),
  columns: new Uint16Array(),
  values: new Float64Array(),
};

export function sparseOf(dense: Float64Array, size: number): Sparse {
  let count = 0;
  for (let at = 0; at < dense.length; at++) if (dense[at] !== 0) count++;
  const [rows, columns, values] = [new Uint16Array(count), new Uint16Array(count), new Float64Array(count)];
  for (let at = 0, k = 0; k < count; at++) {
    if (dense[at] === 0) continue;
    rows[k] = at / size;
    columns[k] = at % size;
    values[k++] = dense[at];
  }
  return { rows, columns, values };
}

export function denseOf({ rows, columns, values }: Sparse, size: number): Float64Array {
  const dense = new Float64Array(size * size);
  for (let k = 0; k < values.length; k++) dense[rows[k] * size + columns[k]] = values[k];
  return dense;
}

/** The triangle above the diagonal of factor · (A + parity · Aᵀ). */
export function upperPart(a: Float64Array, size: number, parity: 1 | -1, factor: number): Sparse {
  const upper = new Float64Array(size * size);
  for (let i = 0; i < size; i++)
    for (let j = i + 1; j < size; j++)
      upper[i * size + j] = factor * (a[i * size + j] + parity * a[j * size + i]);
  return sparseOf(upper, size);
}
