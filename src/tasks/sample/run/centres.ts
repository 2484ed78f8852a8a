// A periodic parameter is recorded in a range about its peak, so that no mean is taken across the jump at its bounds.
import { shortestArc } from '../../../models/sampling/circle.js';
import { mean, times, variance } from '../../../numerics/numbers.js';
import type { ChainPlan } from '../plan/plan.js';

const CANDIDATES = 32;
/** The range between the bounds is kept unless another makes the variance smaller by this factor. */
const CLEAR_GAIN = 1.25;

function about(values: Float64Array, centre: number, period: number): Float64Array {
  return values.map((value) => centre + shortestArc(value - centre, period));
}

/** `frame` is by quantity, then walker. Of a peak's images, the one nearest the start is taken. */
export function centresOf(
  { density: { period = [], lower }, states }: ChainPlan,
  frame: readonly Float64Array[],
): number[] {
  return period.map((turn, k) => {
    if (turn === 0) return 0;
    const middle = lower[k] + turn / 2;
    const ranges = times(CANDIDATES, (n) => about(frame[k], middle + (n * turn) / CANDIDATES, turn));
    const spreads = ranges.map(variance);
    const least = Math.min(...spreads);
    if (!(spreads[0] > CLEAR_GAIN * least) && !(spreads[0] < (turn / 8) ** 2)) return middle;
    const peak = mean(ranges[Math.max(0, spreads.indexOf(least))]);
    const near = spreads[0] > CLEAR_GAIN * least ? states[0][k] : middle;
    return near + shortestArc(peak - near, turn);
  });
}

export function centred(
  { density: { period = [] } }: ChainPlan,
  frame: Float64Array[],
  centres?: readonly number[],
): Float64Array[] {
  return centres
    ? frame.map((values, k) => (period[k] > 0 ? about(values, centres[k], period[k]) : values))
    : frame;
}
