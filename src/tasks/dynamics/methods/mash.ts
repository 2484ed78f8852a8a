// The mapping approach to surface hopping, for two states. See docs/methods/mash.md.
import { real } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import { keysOf } from '../../../job/keys/fields.js';
import type { Method } from './method.js';
import { planMash } from './parts/mash-hops.js';

export const mash: Method<{ name: 'mash' }> = {
  keys: keysOf('mash', {}),
  shader: 'dynamics/methods/mash',
  reference: 'dynamics/methods/mash',
  plan(_, { system, start, needsCoherences }) {
    if (system.states !== 2) {
      throw new InputError(
        `method: mash is defined for two states, and the model has ${system.states}.` +
          (system.states > 2 ? ' Use multistate-mash.' : ''),
      );
    }
    const isWeighted = start === 'diabatic' || needsCoherences;
    return planMash(system, { columns: isWeighted ? [real('weight'), real('coherenceWeight')] : [] });
  },
};
