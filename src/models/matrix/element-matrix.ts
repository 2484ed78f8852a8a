// What both kinds of matrix form share: the constants of their entries, and the numbering of what varies.
import { sizeOf } from '../../numerics/matrix.js';
import { times } from '../../numerics/numbers.js';
import type { ElementMatrix, MatrixForm } from './form.js';
import type { Entries } from './polynomial.js';

export interface Matrices<T> {
  hamiltonian: Entries<T>;
  spinFree?: Entries<T>;
  dipole?: Entries<T>;
}

/** An entry as a constant and the number of an element, or −1. */
export type Splitter<T> = (entry: T) => [constant: number, element: number];

function elementMatrix<T>(entries: Entries<T>, split: Splitter<T>): ElementMatrix {
  const size = entries.real.length;
  const n = sizeOf(entries.real);
  const constant = { real: new Float64Array(size), imaginary: new Float64Array(size) };
  const [real, imaginary] = times(2, () => new Int32Array(size).fill(-1));
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const [at, mirror] = [i * n + j, j * n + i];
      [constant.real[at], real[at]] = split(entries.real[at]);
      [constant.real[mirror], real[mirror]] = [constant.real[at], real[at]];
      if (i === j) continue;
      [constant.imaginary[at], imaginary[at]] = split(entries.imaginary[at]);
      constant.imaginary[mirror] = 0 - constant.imaginary[at];
    }
  }
  return { constant, real, imaginary };
}

function isComplex(matrix?: ElementMatrix): boolean {
  if (!matrix) return false;
  return matrix.constant.imaginary.some((value) => value !== 0) || matrix.imaginary.some((e) => e >= 0);
}

export function elementMatrices<T>(
  matrices: Matrices<T>,
  split: Splitter<T>,
): Omit<MatrixForm, 'elements' | 'hasKramersPairs'> {
  const hamiltonian = elementMatrix(matrices.hamiltonian, split);
  const spinFree = matrices.spinFree && elementMatrix(matrices.spinFree, split);
  const dipole = matrices.dipole && elementMatrix(matrices.dipole, split);
  const states = sizeOf(hamiltonian.real);
  const diagonal = times(states, (i) => hamiltonian.constant.real[i * states + i]);
  const offset = (Math.min(...diagonal) + Math.max(...diagonal)) / 2;
  for (const { constant } of spinFree ? [hamiltonian, spinFree] : [hamiltonian]) {
    for (let i = 0; i < states; i++) constant.real[i * states + i] -= offset;
  }
  return {
    states,
    isComplex: isComplex(hamiltonian) || isComplex(dipole),
    offset,
    hamiltonian,
    ...(spinFree && { spinFree }),
    ...(dipole && { dipole }),
  };
}
