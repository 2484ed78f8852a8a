// Instantaneous decoherence (ID-A): the amplitudes collapse at every attempted hop.
import { FEWEST_SWITCHES_KEYS, type MethodDescription } from './method.js';

export const idA: MethodDescription = {
  keys: FEWEST_SWITCHES_KEYS,
  shader: 'nbra/methods/id_a',
  reference: 'nbra/methods/id-a',
  operations: (states) => 500 + 8 * states ** 2,
  mostStates: 172,
};
