// What a method's description says. See "Adding a method" in docs/architecture.md.
import type { z } from 'zod';
import { InputError } from '../../../errors.js';
import type { Mixture } from '../../../initial/state.js';
import type { Part } from '../kernel/part.js';
import type { Stage } from '../../../ensemble/stages.js';
import type { System } from '../system.js';

/** What a method may depend on beside its own options. */
export interface MethodContext {
  system: System;
  timestep: number;
  /** The basis of the state that the job starts on. */
  start: Mixture['basis'];
  /** Whether the job observes anything that depends on the coherences between adiabatic states. */
  needsCoherences: boolean;
  isPeriodic: boolean;
}

/** A method with its options, on one model. */
export interface MethodPlan {
  /**
   * Its columns, settings and constants. Shared code knows three columns: `activeState`, `hops` and `weight`, by which
   * every average is weighted.
   */
  parts: Part[];
  /** False for a method that keeps to one surface at a time, with no electronic wave function. */
  hasAmplitudes: boolean;
  /** Whether rows from one start differ. */
  isRandom: boolean;
  /** The observables that only some methods can give. Those that are columns need not be listed. */
  gives?: string[];
  /** The row's states are the diabatic ones. */
  isDiabatic?: boolean;
  /** This many rows share a start and count as one trajectory, as the leaves of a spawn tree do. */
  leaves?: number;
  /** Motions that it holds still, which leave the count of the degrees of freedom. */
  frozenMotions?: number;
  /** An engine must give the gradients of all states. Without an active state, that goes without saying. */
  needsAllGradients?: boolean;
  /** An engine must give coupling vectors. If only an option needs them, `refusal` says how to do without. */
  needsCouplingVectors?: { atEveryStep: boolean; refusal?: string };
  /** It takes differences of the gaps in time, so a model that rounds them coarsely needs f64. */
  needsExactGaps?: boolean;
  /** A bound on what a probability may be off by, however many rows there are. */
  quadratureError?: number;
  /** Sentences that end a message: what to do if the norm of the amplitudes drifts, or a row is too wide for a shader. */
  remedies?: { normDrift?: string; wideRow?: string };
}

/** On wide rows: first y₁y₁† + second y₂y₂† + mixed (y₁y₂† + y₂y₁†) + shift, for the two vectors that a row carries. */
export interface Density {
  first?: number;
  second?: number;
  mixed?: number;
  shift?: number;
}

/** amplitudes ψψ† + active uu† + shift − dephased Σ PψψP, over the projectors P on the surfaces. u is the active state. */
export interface Estimator {
  amplitudes?: number;
  active?: number;
  shift?: number;
  dephased?: number;
}

/** Tr(ρ ∇H) is added to the direction of a hop. `vectors` first sets the two, in the basis of the states. */
export interface DirectionTerm {
  vectors?: Stage;
  density: Density;
}

export interface WideMethodPlan extends MethodPlan {
  /** The density whose energy the nuclei feel. */
  force: Density;
  /** Of density matrices and diabatic populations. */
  estimator: Estimator;
  /** Of a method that hops. With no terms, a hop scales the momentum. */
  direction?: DirectionTerm[];
}

export interface WideMethod<Options> {
  /** Paths under shaders/ and fallback/, without the extension. */
  shader: string;
  reference: string;
  /** An option that only wide rows have, and one that they lack, as a job writes them. */
  ownOption?(options: Options): string | undefined;
  lackingOption?(options: Options): string | undefined;
  plan(options: Options, context: MethodContext): WideMethodPlan;
}

/** With the options `beads` and `temperature`, its system is the ring polymer of the job's model. */
export interface Method<Options, OwnObservable extends string = never> {
  /** Its keys in a job, with their defaults. */
  keys: z.ZodType<Options>;
  /** Paths under shaders/ and fallback/, without the extension. */
  shader: string;
  reference: string;
  /** Absent if it runs on narrow rows alone. */
  wide?: WideMethod<Options>;
  /** In place of its usual defaults, for a model with spin-orbit coupling. */
  spinOrbitDefaults?: Partial<Options>;
  takesField?: boolean;
  /** Columns of one number that a job may observe, with their labels. */
  observables?: Record<OwnObservable, string>;
  /** Whether it acts on the modes of a bath one by one, and not only through their collective coordinates. */
  movesEachMode?(options: Options): boolean;
  plan(options: Options, context: MethodContext): MethodPlan;
}

export function hasColumn({ parts }: MethodPlan, name: string): boolean {
  return parts.some(({ columns = [] }) => columns.some((column) => column.name === name));
}

export function checkSeveralStates(method: string, { states }: System): void {
  if (states < 2)
    throw new InputError(`method: ${method} needs two states or more. For a model of one, use classical.`);
}
