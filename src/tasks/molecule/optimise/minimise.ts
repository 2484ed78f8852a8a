// Quasi-Newton minimisation by the BFGS update, with a trust radius in place of a line search, so that a step costs
// one gradient.
import { dot, largestMagnitude, norm, square } from '../../../numerics/numbers.js';
import type { EnergyAndGradient, Surface } from '../surface.js';

export interface StoppingCriteria {
  /** On the largest component of the gradient. */
  tolerance: number;
  maxSteps: number;
}

export interface Optimum extends EnergyAndGradient {
  position: number[];
  converged: boolean;
  /** The energy at the start, and after each step that was taken. */
  descent: number[];
}

const LONGEST_STEP = 0.5;
const SHORTEST_STEP = 1e-9;
/** A rise in energy that an SCF's threshold or f32 may feign, in hartree. */
const NOISE = 1e-6;

/** The inverse Hessian, after a step `s` that changed the gradient by `y`. */
function bfgsUpdate(inverse: number[][], s: number[], y: number[]): number[][] {
  const sy = dot(s, y);
  const hy = inverse.map((row) => dot(row, y));
  const stretch = 1 + dot(y, hy) / sy;
  return inverse.map((row, i) =>
    row.map((value, j) => value + (stretch * s[i] * s[j] - s[i] * hy[j] - hy[i] * s[j]) / sy),
  );
}

/** `stiffness` is a first guess at the curvature along each coordinate. */
export async function minimise(
  surface: Surface,
  start: number[],
  stiffness: readonly number[],
  { tolerance, maxSteps }: StoppingCriteria,
): Promise<Optimum> {
  let inverse = square(start.length, (i, j) => Number(i === j) / stiffness[i]);
  let [position, radius] = [start, LONGEST_STEP / 2];
  let [here] = await surface([position]);
  const descent = [here.energy];
  for (
    let n = 0;
    n < maxSteps && largestMagnitude(here.gradient) > tolerance && radius > SHORTEST_STEP;
    n++
  ) {
    const newton = inverse.map((row) => -dot(row, here.gradient));
    const length = Math.min(radius, norm(newton));
    const scale = length / norm(newton);
    const step = newton.map((value) => scale * value);
    const tried = position.map((x, k) => x + step[k]);
    const [there] = await surface([tried]);
    const change = there.gradient.map((value, k) => value - here.gradient[k]);
    // Where the surface curves down, the update would point uphill, and longer steps are wanted.
    inverse =
      dot(step, change) > 0
        ? bfgsUpdate(inverse, step, change)
        : inverse.map((row) => row.map((h) => (scale < 1 ? h : 2 * h)));
    if (there.energy > here.energy + NOISE) radius = length / 4;
    else {
      [position, here, radius] = [tried, there, Math.min(LONGEST_STEP, Math.max(radius, 2 * length))];
      descent.push(here.energy);
    }
  }
  return { position, ...here, converged: largestMagnitude(here.gradient) <= tolerance, descent };
}
