// When a method of fewest switches attempts a hop, and with which random numbers.
import { uniforms, type Stream } from '../../../../src/numerics/random.js';
import type { KernelInputs } from '../../inputs.js';
import type { HopColumns } from './hop.js';

/** Purposes of its random numbers. */
const EACH_ATTEMPT = 1;
const EACH_STEP = 2;

export interface AttemptColumns extends HopColumns {
  hopMargin: number;
}

/** For a threshold ζ the row keeps (chance of no attempt so far) / (1 − ζ) − 1, which turns negative when one is due. */
export function marginOf(threshold: number): number {
  return 1 / (1 - threshold) - 1;
}

/** `share` is the part of the active population that the last step moved to other states. */
export function isAttemptDue(
  { conditions }: KernelInputs,
  row: AttemptColumns,
  stream: Stream,
  share: number,
): boolean {
  const probability = conditions.POISSON ? -Math.expm1(-share) : share;
  if (!conditions.CUMULATIVE) return uniforms(stream, EACH_STEP, row.step)[0] < probability;
  row.hopMargin = (1 + row.hopMargin) * (1 - probability) - 1;
  return row.hopMargin < 0;
}

/** Uniform numbers for this attempt. `threshold` is that of the next. */
export function attemptNumbers(
  row: HopColumns,
  stream: Stream,
): { threshold: number; choice: number; cause: number } {
  const [threshold, choice, cause] = uniforms(stream, EACH_ATTEMPT, row.hops + row.frustratedHops + 1);
  return { threshold, choice, cause };
}

export function firstThreshold(stream: Stream): number {
  return uniforms(stream, EACH_ATTEMPT, 0)[0];
}

export function setThreshold({ lists }: KernelInputs, row: AttemptColumns, drawn: number): void {
  row.hopMargin = lists.givenMargin.at(row.hops + row.frustratedHops) ?? marginOf(drawn);
}
