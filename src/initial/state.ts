import { InputError } from '../errors.js';

/** One state, or the weights of an incoherent mixture. Adiabatic states count by rising energy. */
export type ElectronicStart = { adiabatic: number | number[] } | { diabatic: number | number[] };

export interface Mixture {
  basis: 'adiabatic' | 'diabatic';
  weights: number[];
}

/** Allows for weights that were typed with a few digits, such as three of 0.333. */
const SUM_TOLERANCE = 0.005;

export function mixtureOf(state: ElectronicStart, states: number): Mixture {
  const [basis, given] =
    'adiabatic' in state
      ? (['adiabatic', state.adiabatic] as const)
      : (['diabatic', state.diabatic] as const);
  const key = `initial.state.${basis}`;
  if (!Array.isArray(given)) {
    if (given >= states)
      throw new InputError(`${key} is ${given}, out of range: the model's states are 0 to ${states - 1}`);
    return { basis, weights: Array.from({ length: states }, (_, i) => Number(i === given)) };
  }
  if (given.length !== states)
    throw new InputError(`${key} needs one weight for each state: ${states}, not ${given.length}`);
  const sum = given.reduce((a, b) => a + b);
  if (!(Math.abs(sum - 1) <= SUM_TOLERANCE))
    throw new InputError(`the weights of ${key} add up to ${sum}, not to 1`);
  return { basis, weights: given.map((weight) => weight / sum) };
}
