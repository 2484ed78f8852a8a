// Parameters with a period of their own, such as angles. A period of 0 is none.
import type { ChainSettings } from './kernel.js';

/** The image of a difference that is within half a period of 0. */
export function shortestArc(difference: number, period = 0): number {
  return period > 0 ? difference - period * Math.round(difference / period) : difference;
}

/** Brings each between its bounds. */
export function wrapParameters(
  x: Float64Array,
  { period, lowerBound }: Pick<ChainSettings, 'period' | 'lowerBound'>,
): void {
  for (let k = 0; k < period.length; k++)
    if (period[k] > 0) x[k] -= period[k] * Math.floor((x[k] - lowerBound[k]) / period[k]);
}
