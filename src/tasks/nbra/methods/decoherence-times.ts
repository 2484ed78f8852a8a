// The key `decoherenceTimes`, for the methods that take it.
import { InputError } from '../../../errors.js';
import { converted, list, positive } from '../../../job/keys/fields.js';
import { square } from '../../../numerics/numbers.js';
import { decoherenceRates, type GapStatistics } from '../gaps/statistics.js';
import type { MethodOptions } from './method.js';

type Times = number | (number | null)[][];

export interface DecoherenceOptions extends MethodOptions {
  decoherenceTimes?: Times;
}

/** In a matrix, 0 and null stand for "never". */
const matrixTime = converted<number | null>((value) =>
  value === null || value === 0 || value === Infinity ? null : positive('time'),
);
export const timesKey = converted<Times>((value) =>
  Array.isArray(value) ? list(list(matrixTime, 'a row of times'), 'a matrix of times') : positive('time'),
).optional();

/** From the job's times, or else from the fluctuations of the gaps. */
export function ratesFromTimes(
  { decoherenceTimes: times }: DecoherenceOptions,
  states: number,
  statistics: () => GapStatistics,
): number[][] {
  if (times === undefined) return statistics().decoherenceRates.mean;
  if (!Array.isArray(times)) return decoherenceRates(square(states, () => times));
  if ([times, ...times].some(({ length }) => length !== states))
    throw new InputError(`method.decoherenceTimes: must be one time, or a matrix of ${states} × ${states}`);
  if (times.some((row, i) => row.some((time, j) => time !== times[j][i])))
    throw new InputError('method.decoherenceTimes: the matrix must be symmetric');
  return decoherenceRates(times);
}

/** Times that come from the gaps are shown in the result. */
export function observeComputedTimes({ decoherenceTimes }: DecoherenceOptions): (keyof GapStatistics)[] {
  return decoherenceTimes === undefined ? ['decoherenceTimes'] : [];
}
