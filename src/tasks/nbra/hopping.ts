// What a run of surface hopping on precomputed Hamiltonians is given, in atomic units.
import type { EnsembleSize } from '../../ensemble/size.js';
import { times } from '../../numerics/numbers.js';
import type { Series } from './series.js';

export const METHODS = ['fssh', 'id-a', 'id-s', 'msdm', 'dish'] as const;

/** In the order of their numbers in shaders/nbra/acceptance.wgsl. */
export const ACCEPTANCES = ['always', 'boltzmann', 'maxwell', 'fermi'] as const;
export const PROBABILITIES = ['coupling', 'flux'] as const;
export const SUCCESSORS = ['any', 'accepted'] as const;
export const INTEGRATORS = ['exp', 'split'] as const;
export const ENERGY_PLACES = ['end', 'start', 'middle'] as const;

export interface Method {
  name: (typeof METHODS)[number];
  acceptance: (typeof ACCEPTANCES)[number];
  /** DISH has none. */
  probability?: (typeof PROBABILITIES)[number];
  integrator: (typeof INTEGRATORS)[number];
  /** Where in the step that a file's overlap spans its energies are. */
  energiesAt: (typeof ENERGY_PLACES)[number];
  dephasingInformed?: boolean;
  /** In DISH, among which states the successor of an active state that is projected out is drawn. */
  successor?: (typeof SUCCESSORS)[number];
}

export interface Hopping {
  sets: readonly Series[];
  states: number;
  /** A window is a data set with one of these. */
  starts: readonly number[];
  method: Method;
  timestep: number;
  steps: number;
  /** Steps between frames. */
  stride: number;
  /** kT */
  thermalEnergy: number;
  initialState: number;
  /** The states on which a trajectory has not yet relaxed. */
  unrelaxed: readonly number[];
  /** Decoherence rates, for mSDM and DISH. With `dephasingInformed`, they are divided by the mean gaps. */
  rates?: number[][];
  /** In each window. */
  trajectories: EnsembleSize;
}

/** Without decoherence the amplitudes do not depend on the hops, so all rows of a window have the same. */
export function sharesAmplitudes({ name }: Method): boolean {
  return name === 'fssh';
}

/** Whether states are followed one to one. Libra's hop probability goes with Libra's rule, which may merge two. */
export function usesPairing({ probability }: Method): boolean {
  return probability !== 'coupling';
}

export function windowCount({ sets, starts }: Hopping): number {
  return sets.length * starts.length;
}

/** Numbers. Beyond it, a shader computes the chances of the few rows that hop, and memory stays linear in the states. */
const MOST_LISTED_CHANCES = 2 ** 22;

/** Whether the data list the chance of every hop in every step of every window. */
export function listsChances(job: Hopping): boolean {
  return (
    sharesAmplitudes(job.method) && windowCount(job) * job.steps * job.states ** 2 <= MOST_LISTED_CHANCES
  );
}

/** The step of each frame. The last step is always one. */
export function frameSteps({ steps, stride }: Hopping): number[] {
  return times(Math.ceil(steps / stride) + 1, (frame) => Math.min(steps, frame * stride));
}
