// Instantaneous decoherence (ID-A): the amplitudes collapse at every attempted hop.
import { fewestSwitches, type FewestSwitchesOptions } from './fewest-switches.js';
import type { MethodDescription } from './method.js';

export const idA: MethodDescription<FewestSwitchesOptions> = {
  ...fewestSwitches,
  shader: 'nbra/methods/id_a',
  reference: 'nbra/methods/id-a',
  operations: (states) => 500 + 8 * states ** 2,
  mostStates: 172,
};
