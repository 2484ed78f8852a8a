// Fewest-switches surface hopping. See docs/methods/fssh.md.
import { choice, keysOf, positive } from '../../../job/keys/fields.js';
import type { Method } from './method.js';
import { attemptKeys, checkThresholds } from './parts/attempts.js';
import {
  checkFewestSwitches,
  fewestSwitchesKeys,
  planFewestSwitches,
  planWideFewestSwitches,
  withDependentDefaults,
  type FewestSwitchesOptions,
} from './parts/fewest-switches.js';
import { rescalesEachMode } from './parts/hop.js';

export interface FsshOptions extends FewestSwitchesOptions {
  name: 'fssh';
}

export const fssh: Method<FsshOptions> = {
  keys: keysOf('fssh', {
    ...attemptKeys,
    hopping: choice('kind of hopping', ['cumulative', 'instantaneous', 'none']).default('cumulative'),
    probability: choice('probability', ['tully', 'poisson', 'sharc']).default('tully'),
    ...fewestSwitchesKeys,
    forceBelow: positive('energy').optional(),
  })
    .superRefine(checkThresholds)
    .superRefine(checkFewestSwitches)
    .transform(withDependentDefaults),
  shader: 'dynamics/methods/fssh',
  reference: 'dynamics/methods/fssh',
  wide: {
    shader: 'dynamics/wide/methods/fssh',
    reference: 'dynamics/wide/methods/fssh',
    ownOption: ({ probability }) => (probability === 'sharc' ? 'probability: sharc' : undefined),
    lackingOption({ representation, integrator }) {
      if (representation === 'diabatic') return 'representation: diabatic';
      return integrator === 'local-diabatisation' ? undefined : `integrator: ${integrator}`;
    },
    plan: planWideFewestSwitches,
  },
  spinOrbitDefaults: { probability: 'sharc', rescale: 'velocity' },
  takesField: true,
  movesEachMode: rescalesEachMode,
  plan: (options, { system }) => planFewestSwitches(options, system),
};
