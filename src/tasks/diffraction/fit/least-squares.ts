// Levenberg-Marquardt inside bounds. A step goes most of the way to a bound and never onto it: at a width of 0 or an
// angle of π the gradient vanishes by symmetry, so a method that clips its steps would stay there for good.
import { dot } from '../../../numerics/numbers.js';
import { invertPositiveDefinite, submatrix } from '../matrices.js';

export interface LeastSquares {
  residuals(theta: readonly number[]): Float64Array;
  bounds: readonly { lower: number; upper: number }[];
  /** The places of the parameters that may change. */
  free: readonly number[];
}

export interface Minimum {
  theta: number[];
  chiSquare: number;
}

/** In Å or radians. */
const DIFFERENCE = 1e-6;
const NEAREST_TO_BOUND = 1e-9;
const SHARE_TO_BOUND = 0.9;
const MOST_ITERATIONS = 100;

/** JᵀJ and Jᵀr over the free parameters. */
export function normalEquations(
  problem: LeastSquares,
  theta: readonly number[],
  residuals = problem.residuals(theta),
): { curvature: number[][]; gradient: number[] } {
  const slopes = problem.free.map((n) => {
    const step = theta[n] + DIFFERENCE < problem.bounds[n].upper ? DIFFERENCE : -DIFFERENCE;
    const slope = problem.residuals(theta.with(n, theta[n] + step));
    for (let i = 0; i < slope.length; i++) slope[i] = (slope[i] - residuals[i]) / step;
    return slope;
  });
  return {
    curvature: slopes.map((a) => slopes.map((b) => dot(a, b))),
    gradient: slopes.map((slope) => dot(slope, residuals)),
  };
}

/** Solves for the step. A component that would go too far is held at its limit, and the others are solved for again. */
function boundedStep(
  curvature: number[][],
  gradient: readonly number[],
  limits: readonly number[][],
): number[] {
  const step = gradient.map(() => 0);
  for (let loose = [...step.keys()]; loose.length > 0;) {
    for (const n of loose) step[n] = 0;
    const pull = loose.map((n) => -gradient[n] - dot(curvature[n], step));
    const wanted = invertPositiveDefinite(submatrix(curvature, loose))?.map((row) => dot(row, pull));
    if (!wanted) break;
    loose.forEach((n, i) => (step[n] = Math.min(Math.max(wanted[i], limits[n][0]), limits[n][1])));
    const still = loose.filter((n, i) => step[n] === wanted[i]);
    if (still.length === loose.length) break;
    loose = still;
  }
  return step;
}

/** Goes downhill from `start`, which is inside the bounds, until χ² falls by less than `tolerance` of 1 + χ². */
export function minimise(problem: LeastSquares, start: readonly number[], tolerance: number): Minimum {
  const { bounds, free } = problem;
  let theta = [...start];
  let residuals = problem.residuals(theta);
  let chiSquare = dot(residuals, residuals);
  let damping = 1e-3;
  let scales = free.map(() => 1e-12);
  for (
    let iteration = 0, gain = Infinity;
    iteration < MOST_ITERATIONS && gain > tolerance * (1 + chiSquare);
    iteration++
  ) {
    const { curvature, gradient } = normalEquations(problem, theta, residuals);
    scales = scales.map((scale, n) => Math.max(scale, curvature[n][n]));
    const room = (gap: number): number => SHARE_TO_BOUND * Math.max(0, gap - NEAREST_TO_BOUND);
    const limits = free.map((n) => [-room(theta[n] - bounds[n].lower), room(bounds[n].upper - theta[n])]);
    for (gain = 0; gain === 0 && damping < 1e8;) {
      const damped = curvature.map((row, n) => row.with(n, row[n] + damping * scales[n]));
      const step = boundedStep(damped, gradient, limits);
      const trial = theta.map((value, n) => value + (step[free.indexOf(n)] ?? 0));
      const after = problem.residuals(trial);
      gain = Math.max(0, chiSquare - dot(after, after)) || 0;
      if (gain > 0) [theta, residuals, chiSquare] = [trial, after, dot(after, after)];
      damping = gain > 0 ? Math.max(damping / 10, 1e-10) : damping * 10;
    }
  }
  return { theta, chiSquare };
}
