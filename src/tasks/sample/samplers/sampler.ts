// What a sampler tells the code that all samplers share.
import type { z } from 'zod';
import type { Settings } from '../../../ensemble/backend.js';
import type { Field } from '../../../ensemble/fields.js';
import type { Space } from '../plan/space.js';

/** `Options` are its keys with their defaults, and `Summary` is what it adds to a result's `chain`. */
export interface Sampler<Options, Summary = object> {
  keys: z.ZodType<Options>;
  /** A path under shaders/. The file has `move_walker`. */
  shader: string;
  /** A path under fallback/. The module exports `createMove`. */
  reference: string;
  /** Whether it moves a walker by the positions of others. The two halves of the ensemble then take turns. */
  usesOtherWalkers?: boolean;
  needsGradient?: boolean;
  /** Those of its keys that do nothing without beads. */
  polymerKeys?: readonly string[];
  /** About keys that do nothing as they are given. */
  keyWarnings?(options: Options, warmup: number): string[];
  /** By parameter: whether the options hold it still. A label is the parameter's species, or else its name. */
  heldStill?(options: Options, labels: readonly string[]): boolean[];
  plan(options: Options, space: Space, replicas: number): SamplerPlan<Summary>;
  /** By field of the summary: the words that a report puts before an acceptance, and after a count. */
  acceptanceLabels?: Record<string, string>;
  countLabels?: Record<string, string>;
}

/** A sampler's part of one run. */
export interface SamplerPlan<Summary = object> {
  /** For its shader. */
  constants?: Record<string, number | boolean>;
  /** For its reference. */
  referenceOptions?: object;
  /** Columns of reals, with one number for each walker and replica. */
  columns?: string[];
  settingFields: Field[];
  settings: Settings;
  /** What it counts beside its moves. The place of `name` is NAME_TALLY, or `shape.tallies.name`. */
  tallies?: string[];
  /** Whether each species of atom has a step and a tally of its own. */
  bySpecies?: boolean;
  /** Evaluations of the density in one move. By default 1. */
  evaluations?: number;
  /** The most steps of a trajectory, if a move follows one. Until they are tuned, such steps may fly anywhere. */
  trajectorySteps?: number;
  /** For a sampler that reads the setting `stepSize`. */
  steps?: StepRule;
  /** What is averaged over the chain, from its columns. These do not decide convergence. */
  averages?: { name: string; column: string; value: (cell: number) => number }[];
  /** Its part of the summary, in two pieces: the acceptance of swaps stands between them. */
  acceptances?(tallies: Tallies): Summary;
  diagnostics?(tallies: Tallies, averages: readonly { mean: number; error: number }[]): Summary;
  /** `moves` counts those of all walkers since the warm-up. */
  warnings?(summary: Summary, moves: number): string[];
}

/** Of the coldest replicas, since the warm-up. */
export interface Tallies {
  acceptance(name: string): number;
  accepted(name: string): number;
}

/** How the steps start, and how the warm-up changes them. */
export interface StepRule {
  /** By dimension, from a guess at the standard deviation of each. */
  first(scales: readonly number[]): number[];
  /** The longest step, as a share of the width that a dimension has. Absent for a step that the job has fixed. */
  maxStepOverWidth?: number;
  /** Absent if the steps stay as they start. */
  tuning?: {
    targetAcceptance: number;
    /** Whether the steps are also made proportional to the standard deviations. */
    metric: boolean;
    /** A setting with a probability for each replica, which is tuned from 1 downwards by the acceptance of a tally. */
    probability?: { setting: string; tally: string; targetAcceptance: number; minLogProbability: number };
  };
}
