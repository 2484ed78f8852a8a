// Velocity Verlet.
import type { Trajectory } from './types.js';

/** p += impulse · direction */
export function push({ momentum }: Trajectory, direction: Float64Array, impulse: number): void {
  for (let k = 0; k < momentum.length; k++) momentum[k] += impulse * direction[k];
}

export function drift({ position, momentum }: Trajectory, inverseMass: Float64Array, time: number): void {
  for (let k = 0; k < position.length; k++) position[k] += time * inverseMass[k] * momentum[k];
}

export function kineticEnergy({ momentum }: Trajectory, inverseMass: Float64Array): number {
  let energy = 0;
  for (let k = 0; k < momentum.length; k++) energy += (inverseMass[k] * momentum[k] * momentum[k]) / 2;
  return energy;
}
