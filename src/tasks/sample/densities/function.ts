// A user's own function as a density.
import { InputError } from '../../../errors.js';
import type { LogDensity } from '../../../models/sampling/target.js';
import type { Density } from './density.js';

/** The logarithm of a density, up to a constant, at parameters given by name. −Infinity means a density of 0. */
export type LogDensityFunction = (parameters: Record<string, number>) => number;

/** Of a central difference, as a share of the parameter's size. */
const STEP = 1e-6;

function asLogDensity(names: string[], log: LogDensityFunction): LogDensity {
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
    withGradient(x, gradient) {
      for (let k = 0; k < x.length; k++) {
        const step = STEP * (Math.abs(x[k]) || STEP);
        const slope = (at(x.with(k, x[k] + step)) - at(x.with(k, x[k] - step))) / (2 * step);
        gradient[k] = Number.isFinite(slope) ? slope : 0;
      }
      return at(x);
    },
  };
}

export function functionDensity(names: string[], log: LogDensityFunction): Density {
  const logDensity = asLogDensity(names, log);
  // The reference knows a kernel by its options as JSON, which has no functions.
  const options = { logDensity, identity: crypto.randomUUID() };
  return {
    names,
    lower: names.map(() => -Infinity),
    upper: names.map(() => Infinity),
    offset: 0,
    operations: 100,
    tolerance: 0,
    fields: [],
    settings: {},
    reference: { module: 'sample/densities/function', options },
    createLogDensity: () => logDensity,
  };
}
