import { InputError } from '../errors.js';
import { sum, times } from '../numerics/numbers.js';

/** One state, or the weights of an incoherent mixture. Adiabatic states count by rising energy. `listed` is each configuration's own. */
export type ElectronicStart = { adiabatic: number | number[] | 'listed' } | { diabatic: number | number[] };

export interface Mixture {
  /** `mch` only with spin-orbit coupling: without it, those states are the adiabatic ones. */
  basis: 'adiabatic' | 'diabatic' | 'mch';
  /** The active state is the one with the largest share of the start, and is not drawn. */
  takesLargest?: boolean;
  weights: number[];
  /** The state of each configuration, in place of a draw by the weights. */
  listed?: number[];
}

/** Allows for weights that were typed with a few digits, such as three of 0.333. */
const SUM_TOLERANCE = 0.005;

function listedMixture(states: number, listed?: number[]): Mixture {
  if (!listed)
    throw new InputError(
      'initial.state: listed needs trajectories from configurations that each have a current_state',
    );
  const beyond = listed.findIndex((state) => state >= states);
  if (beyond >= 0)
    throw new InputError(
      `initial.configurations: number ${beyond} is on state ${listed[beyond]}, but the model's states are 0 to ${states - 1}`,
    );
  const share = (i: number): number => listed.filter((state) => state === i).length / listed.length;
  return { basis: 'adiabatic', weights: times(states, share), listed };
}

export function mixtureOf(state: ElectronicStart, states: number, listed?: number[]): Mixture {
  const [basis, given] =
    'adiabatic' in state
      ? (['adiabatic', state.adiabatic] as const)
      : (['diabatic', state.diabatic] as const);
  if (given === 'listed') return listedMixture(states, listed);
  const key = `initial.state.${basis}`;
  if (!Array.isArray(given)) {
    if (given >= states)
      throw new InputError(`${key} is ${given}, out of range: the model's states are 0 to ${states - 1}`);
    return { basis, weights: times(states, (i) => Number(i === given)) };
  }
  if (given.length !== states)
    throw new InputError(`${key} needs one weight for each state: ${states}, not ${given.length}`);
  const total = sum(given);
  if (!(Math.abs(total - 1) <= SUM_TOLERANCE))
    throw new InputError(`the weights of ${key} add up to ${total}, not to 1`);
  return { basis, weights: given.map((weight) => weight / total) };
}
