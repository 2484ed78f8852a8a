// The bonds that the model `diatomic` may have.
import { REQUIRED, type BuiltInModel } from '../built-in.js';
import { morse } from './single-surface.js';

const harmonic: BuiltInModel = {
  description: 'A harmonic bond',
  parameters: { forceConstant: [1, 'force constant', 'positive'], equilibrium: [1, 'length', 'positive'] },
  form: ({ mass, forceConstant, equilibrium }) => ({
    potential: [['forceConstant * (x - equilibrium)^2 / 2']],
    oscillator: { centre: [equilibrium], frequency: [Math.sqrt(forceConstant / mass)] },
  }),
};

const kratzer: BuiltInModel = {
  description: 'A Kratzer bond',
  parameters: { depth: [REQUIRED, 'energy', 'positive'], equilibrium: [REQUIRED, 'length', 'positive'] },
  form: ({ mass, depth, equilibrium }) => ({
    potential: [['depth * (1 - equilibrium / x)^2']],
    oscillator: { centre: [equilibrium], frequency: [Math.sqrt((2 * depth) / mass) / equilibrium] },
  }),
};

/** Curves of the bond length x. They take the reduced mass from their molecule. */
export const BONDS: Readonly<Record<string, BuiltInModel>> = {
  harmonic,
  morse: { ...morse, mass: undefined },
  kratzer,
};
