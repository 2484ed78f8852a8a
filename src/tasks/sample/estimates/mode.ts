import type { Posterior } from '../result.js';

/** The search ends at steps of this share of a standard deviation. */
const FINEST_STEP = 1e-5;
const MOST_EVALUATIONS = 20_000;

/**
 * Climbs from the best sample to the peak above it, by a compass search. Its directions are the parameters' own
 * axes and their regression lines, which follow a narrow ridge.
 */
export function refineMode(
  logDensity: (x: Float64Array) => number,
  { mode, sd, correlation }: Posterior,
): number[] {
  if (!correlation) return mode;
  const axes = sd.map((size, k) => sd.map((_, j) => (j === k ? size : 0)));
  const ridges = correlation.map((row) => row.map((r, j) => r * sd[j] || 0));
  const directions = [...axes, ...ridges].flatMap((direction) => [direction, direction.map((x) => -x)]);
  let best = Float64Array.from(mode);
  let highest = logDensity(best);
  for (let step = 0.5, used = 0; step > FINEST_STEP && used < MOST_EVALUATIONS; used += directions.length) {
    const before = highest;
    for (const direction of directions) {
      const trial = best.map((x, k) => x + step * direction[k]);
      const value = logDensity(trial);
      if (value > highest) [best, highest] = [trial, value];
    }
    if (highest === before) step /= 2;
  }
  return [...best];
}
