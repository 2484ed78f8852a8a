// Mean-field dynamics. See docs/methods/mean-field.md.
import { keysOf } from '../../../job/keys/fields.js';
import type { Method } from './method.js';
import { localDiabatisationPart } from './parts/local-diabatisation.js';

export const ehrenfest: Method<{ name: 'ehrenfest' }> = {
  keys: keysOf('ehrenfest', {}),
  shader: 'dynamics/methods/ehrenfest',
  reference: 'dynamics/methods/ehrenfest',
  wide: {
    shader: 'dynamics/wide/methods/mean_field',
    reference: 'dynamics/wide/methods/mean-field',
    plan: () => ({
      parts: [{ reals: { mappingScale: 1 } }],
      hasAmplitudes: true,
      isRandom: false,
      gives: ['amplitudePopulation'],
      force: { second: 1 },
      estimator: { amplitudes: 1 },
    }),
  },
  takesField: true,
  plan: (_, { system }) => ({
    parts: [localDiabatisationPart(system)],
    hasAmplitudes: true,
    isRandom: false,
    gives: ['amplitudePopulation'],
  }),
};
