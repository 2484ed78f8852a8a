// A user's own function as a density.
import { InputError } from '../../src/errors.js';
import type { LogDensity } from '../../src/tasks/sample/density.js';
import type { FunctionOptions } from '../../src/tasks/sample/function.js';

/** Of a central difference, as a share of the parameter's size. */
const STEP = 1e-6;

export function createDensity({ names, log }: FunctionOptions): LogDensity {
  const at = (x: Float64Array): number => {
    const value: unknown = log(Object.fromEntries(names.map((name, k) => [name, x[k]])));
    if (typeof value === 'number') return value;
    const kind =
      value instanceof Promise ? 'a promise' : value === undefined ? 'nothing' : `a ${typeof value}`;
    throw new InputError(`density.log: the function must return a number, and it returned ${kind}`);
  };
  return {
    at,
    // An inexact gradient costs Hamiltonian Monte Carlo some acceptance, and none of its exactness.
    slope(x, gradient) {
      for (let k = 0; k < x.length; k++) {
        const step = STEP * (Math.abs(x[k]) || STEP);
        const slope = (at(x.with(k, x[k] + step)) - at(x.with(k, x[k] - step))) / (2 * step);
        gradient[k] = Number.isFinite(slope) ? slope : 0;
      }
      return at(x);
    },
  };
}
