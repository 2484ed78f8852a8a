// Instantaneous decoherence (ID-S): the amplitudes collapse at every successful hop.
import { fewestSwitches, type FewestSwitchesOptions } from './fewest-switches.js';
import type { MethodDescription } from './method.js';

export const idS: MethodDescription<FewestSwitchesOptions> = {
  ...fewestSwitches,
  shader: 'nbra/methods/id_s',
  reference: 'nbra/methods/id-s',
  operations: (states) => 500 + 8 * states ** 2,
  mostStates: 172,
};
