// Vibrations in mass-weighted coordinates. `mass` has a value for each coordinate.
import { hermitianEigensystem } from '../numerics/hermitian.js';
import { eigensystem } from '../numerics/linear-algebra.js';
import { matrixOf } from '../numerics/matrix.js';
import { dot, norm, normalised, square, sum, times } from '../numerics/numbers.js';

export interface NormalModes {
  /** ω², rising. Negative for an imaginary frequency. */
  curvatures: number[];
  /** Orthonormal and mass-weighted. */
  modes: number[][];
}

/** A moment of inertia below this share of the largest is that of a linear molecule whose coordinates were rounded. */
const LINEAR = 1e-6;

function combination(factors: readonly number[], vectors: readonly number[][]): number[] {
  return vectors[0].map((_, k) => sum(vectors.map((vector, n) => factors[n] * vector[k])));
}

/** Orthonormal: three translations, then the rotations, of which a linear molecule has two and an atom none. */
export function rigidMotions(geometry: readonly number[], mass: readonly number[]): number[][] {
  const along = (axis: number): number[] => mass.map((m, k) => (k % 3 === axis ? m : 0));
  const middle = times(3, (axis) => dot(along(axis), geometry) / sum(along(axis)));
  const arm = (k: number, axis: number): number => geometry[k - (k % 3) + axis] - middle[axis];
  const turns = times(3, (axis) => {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    return mass.map(
      (m, k) => Math.sqrt(m) * (k % 3 === next ? -arm(k, last) : k % 3 === last ? arm(k, next) : 0),
    );
  });
  const inertia = eigensystem(turns.flatMap((a) => turns.map((b) => dot(a, b))));
  const axes = inertia.vectors.filter(
    (_, n) => mass.length > 3 && inertia.values[n] > LINEAR * inertia.values[2],
  );
  return [
    ...times(3, (axis) => along(axis).map(Math.sqrt)),
    ...axes.map((axis) => combination(axis, turns)),
  ].map(normalised);
}

/** An orthonormal basis of what is orthogonal to `rigid`. */
function internalBasis(size: number, rigid: readonly number[][]): number[][] {
  const projector = square(size, (i, j) => sum(rigid.map((motion) => motion[i] * motion[j])));
  return eigensystem(projector.flat()).vectors.slice(0, size - rigid.length);
}

/** With more coordinates than this, a basis of the internal motions takes too long to find and to apply. */
const MANY_COORDINATES = 300;

/** The eigenvectors of P M P + lift · (1 − P), where P projects the rigid motions out, and `lift` puts them last. */
function manyNormalModes(
  hessian: readonly number[][],
  mass: readonly number[],
  rigid: readonly number[][],
): NormalModes {
  const size = mass.length;
  const matrix = matrixOf(size, (i, j) => hessian[i][j] / Math.sqrt(mass[i] * mass[j]));
  const rows = times(size, (i) => matrix.subarray(i * size, (i + 1) * size));
  const lift = 2 * norm(matrix) || 1;
  for (const motion of rigid) {
    const pushed = rows.map((row) => dot(row, motion));
    const along = dot(motion, pushed) + lift;
    rows.forEach((row, i) => {
      for (let j = 0; j < size; j++)
        row[j] += motion[i] * (along * motion[j] - pushed[j]) - pushed[i] * motion[j];
    });
  }
  const { values, vectors } = hermitianEigensystem({ real: matrix });
  const count = size - rigid.length;
  return {
    curvatures: values.slice(0, count),
    modes: times(count, (n) => times(size, (k) => vectors[n].real[k])),
  };
}

/** Of a symmetric Hessian that is not mass-weighted, with the motions `rigid` projected out. */
export function normalModes(
  hessian: readonly number[][],
  mass: readonly number[],
  rigid: readonly number[][],
): NormalModes {
  if (mass.length > MANY_COORDINATES) return manyNormalModes(hessian, mass, rigid);
  const basis = internalBasis(mass.length, rigid);
  if (basis.length === 0) return { curvatures: [], modes: [] };
  const displacements = basis.map((vector) => vector.map((value, k) => value / Math.sqrt(mass[k])));
  const forces = displacements.map((displacement) => hessian.map((row) => dot(row, displacement)));
  const { values, vectors } = eigensystem(displacements.flatMap((a) => forces.map((b) => dot(a, b))));
  return { curvatures: values, modes: vectors.map((vector) => combination(vector, basis)) };
}

/** An imaginary frequency is negative, as programs print it. */
export function signedFrequency(curvature: number): number {
  return Math.sign(curvature) * Math.sqrt(Math.abs(curvature));
}
