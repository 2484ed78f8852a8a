// Mean-field dynamics. See docs/methods/mean-field.md.
import { keysOf } from '../../../job/keys/fields.js';
import type { Method } from './method.js';
import { localDiabatisationPart } from './parts/local-diabatisation.js';

export const ehrenfest: Method<{ name: 'ehrenfest' }> = {
  keys: keysOf('ehrenfest', {}),
  shader: 'dynamics/methods/ehrenfest',
  reference: 'dynamics/methods/ehrenfest',
  takesField: true,
  plan: (_, { system }) => ({
    parts: [localDiabatisationPart(system)],
    hasAmplitudes: true,
    isRandom: false,
    gives: ['amplitudePopulation'],
  }),
};
