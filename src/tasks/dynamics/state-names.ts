// What a result says of the spin of its states, so that a reader needs no model to name them.
import type { Model } from '../../models/model.js';
import { componentNames, multiplicityNames, spinFreeNames, spinStates } from '../../models/spin.js';
import { describeQuantity } from './observables.js';

export interface NamedState {
  name: string;
  multiplicity: number;
}

/** Each list is in the order of the observables that it indexes. */
export interface StateNames {
  /** With it, adiabatic states mix the multiplicities, and have no names. */
  spinOrbit: boolean;
  multiplicities: NamedState[];
  /** Each stands for all its values of Ms. */
  spinFreeStates: NamedState[];
  /** The model's own, each with its place in `spinFreeStates`. */
  states: (NamedState & { spinFreeState: number })[];
}

/** The `spin` of a result's point, if the model knows it. */
export function spinEntry({ spin }: Pick<Model, 'spin'>): { spin?: StateNames } {
  if (!spin) return {};
  const named = (names: string[], multiplicities: number[]): NamedState[] =>
    names.map((name, n) => ({ name, multiplicity: multiplicities[n] }));
  const multiplicities = spin.blocks.map(({ multiplicity }) => multiplicity);
  const names = componentNames(spin);
  return {
    spin: {
      spinOrbit: spin.isCoupled,
      multiplicities: named(multiplicityNames(spin), multiplicities),
      spinFreeStates: named(
        spinFreeNames(spin),
        spin.blocks.flatMap(({ multiplicity, count }) => new Array<number>(count).fill(multiplicity)),
      ),
      states: spinStates(spin).map(({ block, spinFree }, n) => ({
        name: names[n],
        multiplicity: multiplicities[block],
        spinFreeState: spinFree,
      })),
    },
  };
}

/** The states by which a built-in quantity is indexed, if they have names. */
export function namedStates(quantity: string, spin?: StateNames): NamedState[] | undefined {
  const { over } = describeQuantity(quantity);
  if (over === 'multiplicities' || over === 'spinFreeStates') return spin?.[over];
  if (over !== 'states' && over !== 'pairs') return undefined;
  return spin?.spinOrbit && !quantity.startsWith('diabatic') ? undefined : spin?.states;
}
