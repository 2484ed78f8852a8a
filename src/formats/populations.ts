import { FEMTOSECOND } from '../numerics/constants.js';

/** As Python prints a float. */
function shortest(value: number): string {
  if (!Number.isFinite(value)) return 'nan';
  if (Number.isInteger(value)) return value.toFixed(1);
  return Math.abs(value) < 1e-4 ? value.toExponential().replace(/e-(\d)$/, 'e-0$1') : String(value);
}

/** MLatom's pop.txt: no header, and on each line the time in fs and then each state's share. */
export function formatPopulations(time: readonly number[], shares: readonly number[][]): string {
  return time
    .map((now, n) => `${(now / FEMTOSECOND).toFixed(3)} ${shares[n].map(shortest).join(' ')}\n`)
    .join('');
}
