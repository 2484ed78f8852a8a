// Spin mapping on the W sphere. See docs/methods/mean-field.md.
import { keysOf } from '../../../job/keys/fields.js';
import type { Method } from './method.js';
import { localDiabatisationPart } from './parts/local-diabatisation.js';
import { mappedEstimator } from './parts/mapping.js';

/** 1 + F γ, with γ = (√(F + 1) − 1) / F. */
function scaleFor(states: number): number {
  return Math.sqrt(states + 1);
}

export const spinMapping: Method<{ name: 'spin-mapping' }> = {
  keys: keysOf('spin-mapping', {}),
  shader: 'dynamics/methods/spin_mapping',
  reference: 'dynamics/methods/spin-mapping',
  wide: {
    shader: 'dynamics/wide/methods/mean_field',
    reference: 'dynamics/wide/methods/mean-field',
    plan(_, { system: { states } }) {
      const estimator = mappedEstimator(scaleFor(states), states);
      return {
        parts: [{ constants: { FOCUSED: true }, reals: { mappingScale: estimator.amplitudes } }],
        hasAmplitudes: true,
        isRandom: true,
        force: { second: estimator.amplitudes, shift: estimator.shift },
        estimator,
      };
    },
  },
  takesField: true,
  plan: (_, { system }) => ({
    parts: [localDiabatisationPart(system), { reals: { mappingScale: scaleFor(system.states) } }],
    hasAmplitudes: true,
    isRandom: true,
  }),
};
