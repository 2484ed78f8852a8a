// MASH for any number of states. See docs/methods/mash.md.
import { choice, keysOf } from '../../../job/keys/fields.js';
import type { System } from '../system.js';
import { checkSeveralStates, type Method } from './method.js';
import { planMash, planWideMash } from './parts/mash-hops.js';

export interface MultistateMashOptions {
  name: 'multistate-mash';
  /** The amplitudes start anywhere that the chosen state leads, or with fixed sizes. */
  sampling: 'sphere' | 'focused';
}

function scaleFor(system: System): number {
  checkSeveralStates('multistate-mash', system);
  let harmonicNumber = 0;
  for (let n = 1; n <= system.states; n++) harmonicNumber += 1 / n;
  return (system.states - 1) / (harmonicNumber - 1);
}

export const multistateMash: Method<MultistateMashOptions> = {
  keys: keysOf('multistate-mash', {
    sampling: choice('sampling', ['sphere', 'focused']).default('sphere'),
  }),
  shader: 'dynamics/methods/multistate_mash',
  reference: 'dynamics/methods/multistate-mash',
  wide: {
    shader: 'dynamics/wide/methods/multistate_mash',
    reference: 'dynamics/wide/methods/multistate-mash',
    plan: ({ sampling }, { system }) => planWideMash(system, scaleFor(system), sampling === 'focused'),
  },
  plan: ({ sampling }, { system }) =>
    planMash(system, {
      constants: { FOCUSED: sampling === 'focused' },
      reals: { mappingScale: scaleFor(system) },
    }),
};
