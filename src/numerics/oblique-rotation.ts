import { cross, dot, normalised } from './numbers.js';

/** Neither the axis nor the angle is one that a molecule's symmetry could have. */
const AXIS = normalised([1, Math.SQRT2, Math.E]);
const ANGLE = 1;

/** Turns each three of `values` by one fixed rotation, or with a `sense` of −1 back again. */
export function turnedObliquely(values: readonly number[], sense: 1 | -1 = 1): number[] {
  const [cos, sin] = [Math.cos(ANGLE), sense * Math.sin(ANGLE)];
  return values.map((x, k) => {
    const [axis, vector] = [k % 3, values.slice(k - (k % 3), k - (k % 3) + 3)];
    return cos * x + sin * cross(AXIS, vector)[axis] + (1 - cos) * dot(AXIS, vector) * AXIS[axis];
  });
}
