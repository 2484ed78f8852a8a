import { InputError } from './errors.js';

/** Sizes past which a job is refused. They are listed in docs/limits.md. */
export const LIMITS = {
  'bytes in a job file': 10_000_000,
  // Values, keys, punctuation and line ends. The parser takes some hundred bytes for each.
  'tokens in a job file': 500_000,
  // With aliases written out. A number or a group counts as one character.
  'characters in a job': 10_000_000,
  'levels of nesting in a job': 32,
  'aliases in a job': 10_000,
  'characters in a formula': 100_000,
  'levels of nesting in a formula': 200,
  // JavaScript's longest string is a little longer.
  'bytes in a text file': 500_000_000,
  // Its length shows only as it is read.
  'bytes from a pipe': 100_000_000,
  'numbers in a table': 10_000_000,
  // A shader finds a row by an f32 index, of which 2²⁴ are exact, and a cell becomes four numbers.
  "numbers in a model's table": 2 ** 22,
  'lines in a table': 11_000_000,
  'lines in a structure file': 5_000_000,
  'atoms in a structure': 20_000,
  // The time to find the normal modes grows as the cube.
  'coordinates in a Hessian': 4000,
  states: 200,
  coordinates: 10_000,
  'sweep points': 10_000,
  'characters in the jobs of a sweep': 100_000_000,
  'numbers in the series': 5_000_000,
  'numbers in the recorded trajectories': 20_000_000,
  'numbers in the initial conditions': 5_000_000,
  'leaves in a spawn tree': 4096,
  bins: 10_000,
  constraints: 100,
  observables: 200,
  'given thresholds': 100,
  // Row and step numbers are 32-bit words on the device.
  trajectories: 4_000_000_000,
  steps: 2_000_000_000,
  shards: 10_000,
} as const;

export function checkLimit(name: keyof typeof LIMITS, count: number): void {
  if (!(count <= LIMITS[name]))
    throw new InputError(`too many ${name}: ${count}; the limit is ${LIMITS[name]}`);
}
