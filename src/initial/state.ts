import { InputError } from '../errors.js';
import type { Spin } from '../models/spin.js';
import { sum, times } from '../numerics/numbers.js';

/** One state, or the weights of an incoherent mixture. */
type States = number | readonly number[];

/**
 * `initial.state`. Adiabatic states count by rising energy, and `diagonal` is another name for them. `listed` is each
 * configuration's own.
 */
export type GivenState = (
  | { adiabatic: States | 'listed' }
  | { diagonal: States | 'listed' }
  | { mch: States | 'listed' }
  | { diabatic: States }
) & {
  /** How the active state follows from a start in another basis. By default it is drawn. */
  active?: 'drawn' | 'largest';
};

/** A resolved job has it as it was given. */
export const BASIS_KEYS = ['adiabatic', 'diabatic', 'mch', 'diagonal'] as const;

type BasisKey = (typeof BASIS_KEYS)[number];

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

function listedMixture(states: number, listed?: number[]): Pick<Mixture, 'weights' | 'listed'> {
  if (!listed)
    throw new InputError(
      'initial.state: listed needs trajectories from configurations that each have a current_state, or from an initconds file with selected states',
    );
  const beyond = listed.findIndex((state) => state >= states);
  if (beyond >= 0)
    throw new InputError(
      `initial.configurations: number ${beyond} is on state ${listed[beyond]}, but the model's states are 0 to ${states - 1}`,
    );
  const share = (i: number): number => listed.filter((state) => state === i).length / listed.length;
  return { weights: times(states, share), listed };
}

function weightsOf(key: string, given: States, states: number): number[] {
  if (typeof given === 'number') {
    if (given >= states)
      throw new InputError(`${key} is ${given}, out of range: the model's states are 0 to ${states - 1}`);
    return times(states, (i) => Number(i === given));
  }
  if (given.length !== states)
    throw new InputError(`${key} needs one weight for each state: ${states}, not ${given.length}`);
  const total = sum(given);
  if (!(Math.abs(total - 1) <= SUM_TOLERANCE))
    throw new InputError(`the weights of ${key} add up to ${total}, not to 1`);
  return given.map((weight) => weight / total);
}

/** The key that names the basis, and its value. */
export function basisEntry(state: GivenState): [BasisKey, States | 'listed'] {
  if ('adiabatic' in state) return ['adiabatic', state.adiabatic];
  if ('diabatic' in state) return ['diabatic', state.diabatic];
  return 'mch' in state ? ['mch', state.mch] : ['diagonal', state.diagonal];
}

/** The basis that a start is in. Without spin-orbit coupling, the MCH states are the adiabatic ones. */
export function basisOf(state: GivenState, spin?: Spin): Mixture['basis'] {
  if ('diabatic' in state) return 'diabatic';
  return 'mch' in state && spin?.isCoupled ? 'mch' : 'adiabatic';
}

export function mixtureOf(
  state: GivenState,
  { states, spin }: { states: number; spin?: Spin },
  listed?: number[],
): Mixture {
  const [key, given] = basisEntry(state);
  // A file's MCH states have been numbered as the model's own by now, whatever the model.
  if (key === 'mch' && given !== 'listed' && !spin)
    throw new InputError(
      'initial.state.mch needs a model whose states have a spin, such as an LVC template. Give adiabatic instead',
    );
  const basis = basisOf(state, spin);
  return {
    basis,
    ...(state.active === 'largest' && basis !== 'adiabatic' && { takesLargest: true }),
    ...(given === 'listed'
      ? listedMixture(states, listed)
      : { weights: weightsOf(`initial.state.${key}`, given, states) }),
  };
}
