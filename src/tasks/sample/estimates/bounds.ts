// Warnings about bounds that cut a posterior off.
import { rounded } from '../../../numerics/numbers.js';
import type { ChainPlan } from '../plan/plan.js';
import type { Posterior } from '../result.js';
import { quantile } from './plots.js';

/** The density next to a bound, over that between the quartiles. It is 1 for a flat one, and 1.3 for half a Gaussian. */
const PILED = 1.15;

function interquartile(sorted: Float64Array): number {
  return quantile(sorted, 0.75) - quantile(sorted, 0.25);
}

/** The distance from a bound that holds this share of the samples, over the distance between the quartiles. */
function widthAt(bound: number, sorted: Float64Array, share: number): number {
  const isLower = bound < quantile(sorted, 0.5);
  return Math.abs(quantile(sorted, isLower ? share : 1 - share) - bound) / interquartile(sorted);
}

/** Whether the density varies along a parameter, and goes on smoothly from its upper bound to its lower. */
function looksPeriodic({ density: { lower, upper }, target }: ChainPlan, mode: number[], k: number): boolean {
  const at = (share: number): number =>
    target.density.at(Float64Array.from(mode).with(k, lower[k] + share * (upper[k] - lower[k])));
  const [a, b, c, d, e, f] = [0.99, 0.994, 0.998, 0.002, 0.006, 0.01].map(at);
  const [before, across, after] = [c - b, d - c, e - d];
  const least = (x: number, y: number): number => Math.min(Math.abs(x), Math.abs(y));
  const slack = 4 * least(a - 2 * b + c, d - 2 * e + f) + least(before, after) / 2;
  const varies = [0.13, 0.3, 0.5].some((share) => !(Math.abs(at(share) - d) < 0.1));
  return varies && Math.abs(after - before) <= slack && Math.abs(across - (before + after) / 2) <= 2 * slack;
}

/** `sorted` holds the samples of each parameter, in order. */
export function boundWarnings(
  plan: ChainPlan,
  { mode, effectiveSamples }: Posterior,
  sorted: readonly Float64Array[],
): string[] {
  const { density, watchedBounds = [], molecule, space } = plan;
  return space.names.flatMap((name, k) => {
    if (!watchedBounds.includes(name) || density.period?.[k] || !space.free[k]) return [];
    const bounds = [density.lower[k], density.upper[k]].filter(Number.isFinite);
    if (bounds.length === 2 && space.beads === 1 && !space.cell && looksPeriodic(plan, mode, k)) {
      const reached = bounds.find((bound) => widthAt(bound, sorted[k], 0.002) < 0.25);
      return reached === undefined
        ? []
        : [
            `the samples of ${name} pile up at its bound ${rounded(reached, 4)}, and the density goes on from its other one. ` +
              `No walker can cross there, so the averages may be wrong. If ${name} is an angle, add periodic: [${name}].`,
          ];
    }
    // Four standard errors of the density in a tenth of the samples.
    const least = PILED * (1 + 12 / Math.sqrt(Math.min(effectiveSamples[k], sorted[k].length)));
    // The bounds of a model are walls.
    const piled = molecule ? undefined : bounds.find((bound) => 0.2 / widthAt(bound, sorted[k], 0.1) > least);
    return piled === undefined
      ? []
      : [
          `the samples of ${name} pile up at its bound ${rounded(piled, 4)}, so its averages depend on that bound. Unless it is ` +
            `meant to cut the density off, widen it. If ${name} is an angle, give it bounds a period apart, and add periodic: [${name}].`,
        ];
  });
}
