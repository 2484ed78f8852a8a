// What a run of surface hopping on precomputed Hamiltonians is given, in atomic units.
import type { EnsembleSize } from '../../ensemble/size.js';
import { times } from '../../numerics/numbers.js';
import type { Series } from './hamiltonians/series.js';
import type { HopRule, MethodDescription, MethodOptions } from './methods/method.js';

export interface Hopping {
  sets: readonly Series[];
  states: number;
  /** A window is a data set with one of these. */
  starts: readonly number[];
  method: MethodOptions;
  description: MethodDescription;
  hopRule?: HopRule;
  timestep: number;
  steps: number;
  /** Steps between frames. */
  stride: number;
  /** kT */
  thermalEnergy: number;
  initialState: number;
  /** The states on which a trajectory has not yet relaxed. */
  unrelaxed: readonly number[];
  /** Decoherence rates, if the method has any. */
  rates?: number[][];
  /** In each window. */
  trajectories: EnsembleSize;
}

export function windowCount({ sets, starts }: Hopping): number {
  return sets.length * starts.length;
}

/** Numbers. Beyond it, a shader computes the probabilities of the few rows that hop, and memory stays linear in the states. */
const MOST_TABULATED_PROBABILITIES = 2 ** 22;

/** Whether the data list the probability of every hop in every step of every window. */
export function tabulatesProbabilities(job: Hopping): boolean {
  return (
    Boolean(job.description.sharesAmplitudes) &&
    windowCount(job) * job.steps * job.states ** 2 <= MOST_TABULATED_PROBABILITIES
  );
}

/** The step of each frame. The last step is always one. */
export function frameSteps({ steps, stride }: Hopping): number[] {
  return times(Math.ceil(steps / stride) + 1, (frame) => Math.min(steps, frame * stride));
}
