// Sums, ranges and vectors, for every folder. This file imports nothing.

/** Ten times faster than Array.from. */
export function times<T>(count: number, item: (index: number) => T): T[] {
  const items = [];
  for (let index = 0; index < count; index++) items.push(item(index));
  return items;
}

/** 0, 1, …, length − 1. */
export function range(length: number): number[] {
  return times(length, (i) => i);
}

export function zeros(length: number): number[] {
  return new Array<number>(length).fill(0);
}

/** A square matrix, as [i][j]. */
export function square<T>(size: number, element: (i: number, j: number) => T): T[][] {
  return times(size, (i) => times(size, (j) => element(i, j)));
}

/** A symmetric matrix from its elements with i ≤ j. */
export function symmetric<T>(size: number, element: (i: number, j: number) => T): T[][] {
  return square(size, (i, j) => element(Math.min(i, j), Math.max(i, j)));
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function product(values: readonly number[]): number {
  return values.reduce((a, b) => a * b, 1);
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** The upper of the middle two of an even count, so that it is one of the values. */
export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The mean square deviation, which divides by the count. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i] - centre) ** 2;
  return total / values.length;
}

/** To so many significant digits. */
export function rounded(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** 0 for what rounding leaves of a 0, since a shader's f32 might not hold it. */
export function flushToZero(value: number): number {
  return Math.abs(value) < 1e-30 ? 0 : value;
}

/** The largest absolute value, or 0 of none. Unlike `Math.max(...values)`, it takes any number of them. */
export function largestMagnitude(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function norm(vector: ArrayLike<number>): number {
  return Math.sqrt(dot(vector, vector));
}

export function normalised(vector: readonly number[]): number[] {
  const length = norm(vector);
  return vector.map((value) => value / length);
}

export function cross(a: ArrayLike<number>, b: ArrayLike<number>): [number, number, number] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}
