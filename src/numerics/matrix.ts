// Small square matrices, row after row.
import { times } from './numbers.js';

export interface Hermitian {
  real: Float64Array;
  imaginary: Float64Array;
}

export function matrixOf(n: number, element: (i: number, j: number) => number): Float64Array {
  const result = new Float64Array(n * n);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) result[i * n + j] = element(i, j);
  return result;
}

export function identity(n: number): Float64Array {
  return matrixOf(n, (i, j) => Number(i === j));
}

export function sizeOf(matrix: ArrayLike<unknown>): number {
  return Math.round(Math.sqrt(matrix.length));
}

export function transposed(a: Float64Array): Float64Array {
  const n = sizeOf(a);
  return matrixOf(n, (i, j) => a[j * n + i]);
}

export function product(a: Float64Array, b: Float64Array): Float64Array {
  const n = sizeOf(a);
  const result = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < n; k++) for (let j = 0; j < n; j++) result[i * n + j] += a[i * n + k] * b[k * n + j];
  }
  return result;
}

/** Aᵀ B. Zeros of A cost nothing. */
export function transposedProduct(a: Float64Array, b: Float64Array, size: number): Float64Array {
  const result = new Float64Array(size * size);
  for (let k = 0; k < size; k++) {
    for (let i = 0; i < size; i++) {
      const factor = a[k * size + i];
      if (factor === 0) continue;
      for (let to = i * size, from = k * size, end = to + size; to < end;) result[to++] += factor * b[from++];
    }
  }
  return result;
}

/** A m Aᵀ */
export function rotated(a: Float64Array, m: Float64Array): Float64Array {
  return product(a, product(m, transposed(a)));
}

export function column(matrix: Float64Array, j: number): number[] {
  const n = sizeOf(matrix);
  return times(n, (i) => matrix[i * n + j]);
}

export function diagonal(matrix: Float64Array): number[] {
  const n = sizeOf(matrix);
  return times(n, (i) => matrix[i * n + i]);
}

/** (|u⟩⟨v| + |v⟩⟨u|) / 2 */
export function outerProduct(u: ArrayLike<number>, v: ArrayLike<number>): Float64Array {
  return matrixOf(u.length, (i, j) => (u[i] * v[j] + v[i] * u[j]) / 2);
}
