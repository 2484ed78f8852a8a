// What a description of a method has, and the keys that methods share. docs/nbra.md says how to add one.
import type { z } from 'zod';
import type { Field } from '../../../ensemble/fields.js';
import { choice } from '../../../job/keys/fields.js';
import type { HopProbability } from '../../../models/nbra/hop-probability.js';
import type { GapStatistics } from '../gaps/statistics.js';

/** In the order of their numbers in shaders/nbra/acceptance.wgsl. */
export const ACCEPTANCES = ['always', 'boltzmann', 'maxwell', 'fermi'] as const;
const INTEGRATORS = ['exp', 'split'] as const;
const ENERGY_PLACES = ['end', 'start', 'middle'] as const;

/** The keys that shared code reads, resolved. A method with keys of its own extends them. */
export interface MethodOptions {
  name: string;
  acceptance: (typeof ACCEPTANCES)[number];
  integrator: (typeof INTEGRATORS)[number];
  /** Where in the step that a file's overlap spans its energies are. */
  energiesAt: (typeof ENERGY_PLACES)[number];
}

export const COMMON_KEYS = {
  acceptance: choice('acceptance rule', ACCEPTANCES).default('boltzmann'),
  integrator: choice('integrator', INTEGRATORS).default('exp'),
  energiesAt: choice('place', ENERGY_PLACES).default('end'),
};

/** How hops are proposed, and what that needs of the tables. */
export interface HopRule {
  probability: HopProbability;
  /** The matrix of each transition that `probability` reads. */
  reads: 'couplings' | 'propagator';
  /** The number that each state has after an overlap. By default they are paired one to one. */
  followStates?: (overlap: Float64Array, states: number) => number[];
  /** Takes the files of the overlaps across which a state changes its sign or its number, if there are any. */
  discontinuityWarning?: (overlaps: string[]) => string;
}

/** A setting of the kernel, with its value. */
export type Setting = [field: Field, value: number | number[]];

export interface MethodDescription<Options extends MethodOptions = MethodOptions> {
  /** The schema of each key but `name`. A resolved job has them in this order. */
  keys: { [Key in keyof Options as Exclude<Key, 'name'>]: z.ZodType<Options[Key]> };
  /** A path under shaders/, without the extension. */
  shader: string;
  /** The same under fallback/. */
  reference: string;
  /**
   * Without decoherence the amplitudes do not depend on the hops, so the host computes them once for each window.
   * The rows must then keep the histories of ../histories/histories.ts. Otherwise each row gets columns for its own.
   */
  sharesAmplitudes?: boolean;
  /** Roughly the arithmetic operations in a step. */
  operations(states: number): number;
  /** That its shader takes: two steps must keep within llvmpipe's 65,535 loop iterations. */
  mostStates?: number;
  /** Its own. `capacity` is the count of states rounded up, and `frames` leaves out the last. */
  columns?(size: { capacity: number; frames: number }): Field[];
  settings?(options: Options): Setting[];
  constants?(options: Options): Record<string, number | boolean>;
  /** For a method that proposes hops with a probability in each step. One that shares amplitudes must. */
  hopRule?(options: Options, timestep: number): HopRule;
  /** The matrix that its rows read as `rate(i, j)`. */
  rates?(options: Options, states: number, statistics: () => GapStatistics): number[][];
  /** What a job observes by default, besides populations and energies. */
  observables?(options: Options): (keyof GapStatistics)[];
}
