import type { Density } from './density.js';

/** The logarithm of a density, up to a constant, at parameters given by name. −Infinity means a density of 0. */
export type LogDensityFunction = (parameters: Record<string, number>) => number;

export interface FunctionOptions {
  names: string[];
  log: LogDensityFunction;
  /** The reference knows a kernel by its options as JSON, which has no functions. */
  identity: string;
}

export function functionDensity(names: string[], log: LogDensityFunction): Density {
  const options: FunctionOptions = { names, log, identity: crypto.randomUUID() };
  return {
    names,
    lower: names.map(() => -Infinity),
    upper: names.map(() => Infinity),
    offset: 0,
    operations: 100,
    tolerance: 0,
    fields: [],
    settings: {},
    reference: { module: 'sample/function', options },
  };
}
