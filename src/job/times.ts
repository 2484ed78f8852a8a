// Times as steps, and in the unit that a job was written in, which a resolved job no longer says.
import { FEMTOSECOND } from '../numerics/constants.js';
import { rounded } from '../numerics/numbers.js';

export interface TimeUnit {
  name: 'fs' | 'a.u.';
  size: number;
}

/** A time that has at most six digits in femtoseconds was written in them. By chance, one in a million would. */
export function timeUnitOf(...times: unknown[]): TimeUnit {
  const isRound = (fs: number): boolean => Math.abs(rounded(fs, 6) - fs) < 1e-12 * fs;
  return times.some((time) => typeof time === 'number' && isRound(time / FEMTOSECOND))
    ? { name: 'fs', size: FEMTOSECOND }
    : { name: 'a.u.', size: 1 };
}

/** As a job would have it, such as "0.25 fs" or "10". */
export function describeTime(time: number, { name, size } = timeUnitOf(time)): string {
  return `${rounded(time / size, 7)}${name === 'fs' ? ' fs' : ''}`;
}

/** The whole number of steps in `time`, or `undefined` if there is none. */
function wholeSteps(time: number, timestep: number): number | undefined {
  const steps = Math.round(time / timestep);
  return Math.abs(time / timestep - steps) <= 1e-9 * steps ? steps : undefined;
}

/** The steps that it takes to reach `time`. */
export function stepsUntil(time: number | undefined, timestep: number): number {
  return time === undefined ? Infinity : (wholeSteps(time, timestep) ?? Math.ceil(time / timestep));
}

/** The steps between frames that are `every` apart, with a warning if that is not a whole number. */
export function strideOf(
  key: string,
  every: number,
  timestep: number,
): { stride: number; warnings: string[] } {
  const whole = wholeSteps(every, timestep);
  const stride = whole ?? Math.max(1, Math.round(every / timestep));
  const used = describeTime(stride * timestep, timeUnitOf(every));
  return {
    stride,
    warnings: whole
      ? []
      : [`${key} (${describeTime(every)}) is not a whole number of time steps, so frames are ${used} apart.`],
  };
}

/** Fifteen digits, so that three steps of 0.1 are 0.3. */
export function timeOf(step: number, timestep: number): number {
  return rounded(step * timestep, 15);
}
