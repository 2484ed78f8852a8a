// Fewest switches without decoherence.
import { historyColumns } from '../histories/histories.js';
import { FEWEST_SWITCHES_KEYS, type MethodDescription } from './method.js';

export const fssh: MethodDescription = {
  keys: FEWEST_SWITCHES_KEYS,
  shader: 'nbra/methods/fssh',
  reference: 'nbra/methods/fssh',
  sharesAmplitudes: true,
  operations: () => 300,
  columns: ({ frames }) => historyColumns(frames),
};
