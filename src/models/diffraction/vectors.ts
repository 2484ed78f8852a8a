import { cross, norm } from '../../numerics/numbers.js';

export type Vector = [number, number, number];

/** a + factor · b */
export function shifted(a: Vector, factor: number, b: Vector): Vector {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function between(from: Vector, to: Vector): Vector {
  return shifted(to, -1, from);
}

/** Zero for the zero vector. */
export function unit(a: Vector): Vector {
  return shifted([0, 0, 0], 1 / (norm(a) || 1), a);
}

/** `point` turned about the line through `pivot` along the unit vector `axis` (Rodrigues). */
export function rotated(point: Vector, pivot: Vector, axis: Vector, angle: number): Vector {
  const across = cross(axis, between(pivot, point));
  return shifted(shifted(point, Math.sin(angle), across), 1 - Math.cos(angle), cross(axis, across));
}
