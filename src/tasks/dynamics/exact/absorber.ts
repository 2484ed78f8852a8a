// An imaginary potential −i·strength·s³, where s goes from 0 to 1 across the absorber.
import { endOf, type Axis } from './grid.js';

/** Those of one coordinate. They begin at `lower` and `upper`, which are infinite on an open side. */
export interface Absorbers {
  lower: number;
  upper: number;
  width: number;
  /** Without it, it follows the fastest wave that the grid holds. */
  strength?: number;
}

/** The fastest wave keeps e^−(this) of its norm on one pass. */
const ATTENUATION = 14;

function strengthOf({ width, strength }: Absorbers, { spacing }: Axis, mass: number): number {
  return strength ?? (2 * ATTENUATION * Math.PI) / (spacing * mass * width);
}

export function absorptionRate(absorbers: Absorbers, axis: Axis, mass: number, x: number): number {
  const depth = Math.max(0, absorbers.lower - x, x - absorbers.upper) / absorbers.width;
  return strengthOf(absorbers, axis, mass) * Math.min(depth, 1) ** 3;
}

/** Whether each end of an axis lies past an absorber, so that nothing reaches it. */
export function closedEnds({ lower, upper, width }: Absorbers, axis: Axis): [boolean, boolean] {
  return [axis.from <= lower - width + axis.spacing, endOf(axis) >= upper + width - axis.spacing];
}

/** The share of a plane wave that the absorber reflects, in the Born approximation, or lets through. */
export function unabsorbedShare(absorbers: Absorbers, axis: Axis, mass: number, momentum: number): number {
  const [push, k, { width }] = [mass * strengthOf(absorbers, axis, mass), Math.abs(momentum), absorbers];
  return Math.min(1, ((3 * push) / (8 * width ** 3 * k ** 5)) ** 2 + Math.exp((-push * width) / (2 * k)));
}
