// Times in the unit that a job was written in, which a resolved job no longer says.
import { FEMTOSECOND } from '../models/constants.js';

export interface TimeUnit {
  name: 'fs' | 'a.u.';
  size: number;
}

/** A time that has at most six digits in femtoseconds was written in them. By chance, one in a million would. */
export function timeUnitOf(...times: unknown[]): TimeUnit {
  const isRound = (fs: number): boolean => Math.abs(Number(fs.toPrecision(6)) - fs) < 1e-12 * fs;
  return times.some((time) => typeof time === 'number' && isRound(time / FEMTOSECOND))
    ? { name: 'fs', size: FEMTOSECOND }
    : { name: 'a.u.', size: 1 };
}

/** As a job would have it, such as "0.25 fs" or "10". */
export function describeTime(time: number, { name, size } = timeUnitOf(time)): string {
  return `${Number((time / size).toPrecision(7))}${name === 'fs' ? ' fs' : ''}`;
}
