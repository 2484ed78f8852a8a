// Checks of the arrays that users pass in.
import { InputError } from '../../../errors.js';

/** An array or a typed array. */
export type Vector = ArrayLike<number>;
export type Matrix = readonly Vector[];

/** As text, [-6] and "-6" would both pass for the number. */
function describe(value: unknown): string {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return 'an array';
  if (typeof value === 'string') return `the text ${JSON.stringify(value)}`;
  if (typeof value === 'bigint') return `the BigInt ${value}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function lengthOf(name: string, value: unknown): number {
  const length = Array.isArray(value) || ArrayBuffer.isView(value) ? (value as Vector).length : 0;
  if (length > 0) return length;
  throw new InputError(`${name} must be an array with at least one entry`);
}

/** That `value` is finite numbers, nested in arrays of these lengths. */
export function checkShape(name: string, value: unknown, [wanted, ...inner]: readonly number[]): void {
  const length = lengthOf(name, value);
  if (length !== wanted) throw new InputError(`${name} must have ${wanted} entries, not ${length}`);
  Array.from(value as ArrayLike<unknown>).forEach((entry, k) => {
    if (inner.length > 0) checkShape(`${name}[${k}]`, entry, inner);
    else if (!Number.isFinite(entry))
      throw new InputError(`${name}[${k}] must be a finite number, not ${describe(entry)}`);
  });
}

export function checkStates(name: string, active: Vector, states: number): void {
  if (!Number.isInteger(states) || states < 1)
    throw new InputError(`states must be a whole number of 1 or more, not ${describe(states)}`);
  lengthOf(name, active);
  const n = Array.from(active).findIndex((state) => !Number.isInteger(state) || state < 0 || state >= states);
  if (n >= 0)
    throw new InputError(`${name}[${n}] is ${describe(active[n])}, but the states are 0 to ${states - 1}`);
}
