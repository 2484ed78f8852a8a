// When an ensemble has reached a precision. The answer depends on its sums alone, and so not on how it was run.
import { BLOCK_ROWS } from './backend.js';
import type { Moments } from './moments.js';
import { expectedRows, mostRows, type Precision } from './size.js';
import { endedRows, type EnsembleSums } from './sums.js';

/** A measured number that is to reach the precision: at the end, or in every frame. */
export interface TargetProbability {
  at: number;
  isSeries: boolean;
}

/** An outcome that n rows have never shown may still have a probability of 3 / n, at 95% confidence. */
const RULE_OF_THREE = 3;

/** Between one size and its double, an ensemble is judged at this many. */
const CHECKS_PER_DOUBLING = 8;

function judgedMoments(sums: EnsembleSums, { isSeries }: TargetProbability): Moments[] {
  return isSeries && sums.series.frames.length > 0 ? sums.series.frames : [sums.finished];
}

/** Whether no row has given the number a last value. */
export function hasNoFinalValue(sums: EnsembleSums, { isSeries }: TargetProbability): boolean {
  return (isSeries ? sums.intact : sums.finished).count === 0;
}

/**
 * The fewest further rows that could bring a number to `error`, which is 0 if it is there. What must reach `error` is
 * the standard error and `RULE_OF_THREE` / n together, in quadrature.
 */
export function rowsLacking(sums: EnsembleSums, target: TargetProbability, error: number): number {
  return judgedMoments(sums, target).reduce((most, { count, squaredDeviations }) => {
    // The n for which n (n − 1) error² is this, were the further rows to add nothing to it.
    const squares = squaredDeviations[target.at] + RULE_OF_THREE ** 2;
    const needed = 0.5 + Math.sqrt(0.25 + squares / error ** 2);
    return Math.max(most, Number.isNaN(needed) ? Infinity : Math.ceil(needed) - count);
  }, 0);
}

/** The first size of at least `rows` at which an ensemble is judged. */
function nextCheck(rows: number): number {
  let spacing = BLOCK_ROWS;
  while (rows > 2 * CHECKS_PER_DOUBLING * spacing) spacing *= 2;
  return Math.ceil(rows / spacing) * spacing;
}

/** The next size at which the ensemble could have converged. It is the present one if the run is to end. */
export function rowsWanted(
  sums: EnsembleSums,
  targets: readonly TargetProbability[],
  precision: Precision,
): number {
  const rows = endedRows(sums.counts);
  const lacking = targets.reduce(
    (most, target) => Math.max(most, rowsLacking(sums, target, precision.error)),
    0,
  );
  // More rows are no cure for a job whose rows do not finish.
  const enough = targets.some((target) => hasNoFinalValue(sums, target))
    ? Math.max(rows, RULE_OF_THREE / precision.error)
    : rows + lacking;
  const most = mostRows(precision);
  return Math.min(most, nextCheck(Math.min(most, enough)));
}

/** The size at which it will converge, if the spreads stay as they are. */
export function predictedRows(
  sums: EnsembleSums,
  targets: readonly TargetProbability[],
  precision: Precision,
): number {
  const rows = endedRows(sums.counts);
  if (rows === 0) return expectedRows(precision);
  const wanted = rowsWanted(sums, targets, precision);
  // `wanted` is the geometric mean of the present size and the last.
  return Math.min(mostRows(precision), nextCheck(Math.ceil(wanted ** 2 / rows)));
}
