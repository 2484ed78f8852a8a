import type { Mixture } from '../../../initial/state.js';
import type { Part } from '../kernel/assemble.js';
import type { System } from '../system.js';

/** What a method may depend on beside its own options. */
export interface MethodContext {
  system: System;
  timestep: number;
  start: Mixture['basis'];
  /** Whether the job observes anything that depends on the coherences between adiabatic states. */
  seesCoherences: boolean;
}

/** What a method can be asked for. */
export type Ability = 'activeState' | 'hops' | 'amplitudePopulations' | 'collapses' | 'chain' | 'field';

export interface Method {
  /** Its reference is the module of its name. */
  parts: Part[];
  abilities: Ability[];
  /** False for a method that keeps to one surface at a time, with no electronic wave function. */
  hasAmplitudes: boolean;
  /** Whether rows from one start differ. */
  isRandom: boolean;
  /** Motions that it holds still, which leave the count of the degrees of freedom. */
  frozenMotions?: number;
  /** A bound on what a probability may be off by, however many rows there are. */
  quadratureError?: number;
}
