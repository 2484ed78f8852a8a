// Spin mapping on the W sphere. See docs/methods/mean-field.md.
import { keysOf } from '../../../job/keys/fields.js';
import type { Method } from './method.js';
import { localDiabatisationPart } from './parts/local-diabatisation.js';

export const spinMapping: Method<{ name: 'spin-mapping' }> = {
  keys: keysOf('spin-mapping', {}),
  shader: 'dynamics/methods/spin_mapping',
  reference: 'dynamics/methods/spin-mapping',
  takesField: true,
  plan(_, { system }) {
    // 1 + F γ, with γ = (√(F + 1) − 1) / F.
    const mappingScale = Math.sqrt(system.states + 1);
    return {
      parts: [localDiabatisationPart(system), { reals: { mappingScale } }],
      hasAmplitudes: true,
      isRandom: true,
    };
  },
};
