// A Hamiltonian of the second degree at most, as its coefficients.
import type { Hermitian } from '../../numerics/matrix.js';
import { sum } from '../../numerics/numbers.js';

/** Adds `value` d_first d_second. */
export interface Product {
  first: number;
  second: number;
  value: number;
}

/** In the displacements d from a centre. Entries of a matrix share these, so none is changed once it is built. */
export interface Polynomial {
  constant: number;
  /** A slope for each coordinate. Absent if all are 0. */
  linear?: Float64Array;
  quadratic: readonly Product[];
}

/** A Hermitian matrix, row after row. Only the lower triangle is read. */
export type Entries<T> = Record<keyof Hermitian, T[]>;

/** H = ½ dᵀ K d + `hamiltonian`, in the basis of the model's matrix form. */
export interface Coefficients {
  centre: number[];
  /** K, row after row, or only its diagonal. */
  curvature: Float64Array;
  hamiltonian: Entries<Polynomial>;
  /** With spin-orbit coupling: the Hamiltonian without it. */
  spinFree?: Entries<Polynomial>;
  /** How far an entry may be from what was meant, as its file has only so many digits. */
  rounding?: number;
}

export const ZERO: Polynomial = { constant: 0, quadratic: [] };

export function constantPolynomial(constant: number): Polynomial {
  return constant === 0 ? ZERO : { constant, quadratic: [] };
}

export function realEntries<T>(real: T[], zero: T): Entries<T> {
  return { real, imaginary: real.map(() => zero) };
}

export function mapEntries<T, U>({ real, imaginary }: Entries<T>, map: (entry: T) => U): Entries<U> {
  return { real: real.map((entry) => map(entry)), imaginary: imaginary.map((entry) => map(entry)) };
}

export function added(a: Polynomial, b: Polynomial): Polynomial {
  if (a === ZERO || b === ZERO) return a === ZERO ? b : a;
  const [first, second] = [a.linear, b.linear];
  return {
    constant: a.constant + b.constant,
    linear: first && second ? first.map((slope, k) => slope + second[k]) : (first ?? second),
    quadratic: [...a.quadratic, ...b.quadratic],
  };
}

function countNonZero(values: Float64Array = new Float64Array(0)): number {
  let count = 0;
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) count++;
  return count;
}

/** The coefficients that are not 0, with those that entries share counted once. */
export function termCount({ centre, curvature, hamiltonian }: Coefficients): number {
  const entries = [...new Set([...hamiltonian.real, ...hamiltonian.imaginary])];
  const slopes = [...new Set(entries.map(({ linear }) => linear))];
  const isDense = curvature.length > centre.length;
  return (
    Math.ceil(countNonZero(curvature) / (isDense ? 2 : 1)) +
    sum(slopes.map((linear) => countNonZero(linear))) +
    sum(entries.map(({ constant, quadratic }) => Number(constant !== 0) + quadratic.length))
  );
}
