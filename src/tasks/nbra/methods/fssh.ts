// Fewest switches without decoherence.
import { historyColumns } from '../histories/histories.js';
import { fewestSwitches, type FewestSwitchesOptions } from './fewest-switches.js';
import type { MethodDescription } from './method.js';

export const fssh: MethodDescription<FewestSwitchesOptions> = {
  ...fewestSwitches,
  shader: 'nbra/methods/fssh',
  reference: 'nbra/methods/fssh',
  sharesAmplitudes: true,
  operations: () => 300,
  columns: ({ frames }) => historyColumns(frames),
};
