// Vectors over the nuclear coordinates.
import { normals, type Stream } from '../../src/numerics/random.js';
import type { BaseTrajectory } from './types.js';

/** p += impulse · direction */
export function push({ momentum }: BaseTrajectory, direction: ArrayLike<number>, impulse: number): void {
  for (let k = 0; k < momentum.length; k++) momentum[k] += impulse * direction[k];
}

/** Σ a b / m */
export function momentumProduct(a: Float64Array, b: Float64Array, inverseMass: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += inverseMass[k] * a[k] * b[k];
  return sum;
}

/** At least `count` standard normal numbers. The bits of a purpose above the lowest eight number the draws. */
export function normalVector(stream: Stream, purpose: number, counter: number, count: number): number[] {
  const drawn: number[] = [];
  for (let draw = 0; drawn.length < count; draw++)
    drawn.push(...normals(stream, purpose + 256 * draw, counter));
  return drawn;
}
