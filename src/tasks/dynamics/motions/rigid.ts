// The rigid motions that a start lacks, and that the forces cannot excite. Vectors are mass-weighted.
import type { Distribution } from '../../../initial/nuclei.js';
import { rigidMotions } from '../../../models/normal-modes.js';
import { dot, sum } from '../../../numerics/numbers.js';

export type RigidMotion = 'translation' | 'rotation';

/** A direction of motion or of force, at a position. */
export interface Motion {
  position: number[];
  vector: number[];
}

/** Of an even share of the energy. A Wigner sample keeps a little angular momentum, from its displacements. */
export const NEGLIGIBLE_SHARE = 0.05;

const MOST_LISTED = 64;

export function directionsOf(kind: RigidMotion, position: number[], mass: number[]): number[][] {
  const all = rigidMotions(position, mass);
  return kind === 'translation' ? all.slice(0, 3) : all.slice(3);
}

/** The momenta that a start has, each of which is drawn or given on its own. */
export function startingMotions(
  { position, momentum, spread, modes = [], listed }: Distribution,
  mass: number[],
): Motion[] {
  const weighted = (p: number[]): number[] => p.map((value, k) => value / Math.sqrt(mass[k]));
  const places = listed?.positions.slice(0, Math.max(MOST_LISTED, 2 * mass.length)) ?? [position];
  return [
    ...places.map((place, n) => ({
      position: place,
      vector: weighted(momentum.map((p, k) => p + (listed?.momenta?.[n][k] ?? 0))),
    })),
    ...modes.map(({ vector, momentum: size }) => ({ position, vector: vector.map((part) => size * part) })),
    ...(spread?.momentum ?? []).map((size, k) => ({
      position: places[0],
      vector: weighted(mass.map((_, i) => (i === k ? size : 0))),
    })),
  ].filter(({ vector }) => vector.some(Boolean));
}

/** How much of the motions is of this kind, where 1 is an even share for every direction. */
export function shareOf(kind: RigidMotion, motions: readonly Motion[], mass: number[]): number {
  const known = new Map<number[], number[][]>();
  const along = motions.map(({ position, vector }) => {
    if (!known.has(position)) known.set(position, directionsOf(kind, position, mass));
    return sum(known.get(position)!.map((direction) => dot(direction, vector) ** 2));
  });
  return (sum(along) / sum(motions.map(({ vector }) => dot(vector, vector)))) * (mass.length / 3) || 0;
}
