// Instantaneous decoherence (ID-S): the amplitudes collapse at every successful hop.
import { FEWEST_SWITCHES_KEYS, type MethodDescription } from './method.js';

export const idS: MethodDescription = {
  keys: FEWEST_SWITCHES_KEYS,
  shader: 'nbra/methods/id_s',
  reference: 'nbra/methods/id-s',
  operations: (states) => 500 + 8 * states ** 2,
  mostStates: 172,
};
