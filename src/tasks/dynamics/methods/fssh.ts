// Fewest-switches surface hopping. See docs/methods/fssh.md.
import { keysOf, positive } from '../../../job/keys/fields.js';
import type { Method } from './method.js';
import { attemptKeys, checkThresholds } from './parts/attempts.js';
import {
  checkFewestSwitches,
  fewestSwitchesKeys,
  planFewestSwitches,
  withDependentDefaults,
  type FewestSwitchesOptions,
} from './parts/fewest-switches.js';
import { rescalesEachMode } from './parts/hop.js';

export interface FsshOptions extends FewestSwitchesOptions {
  name: 'fssh';
}

export const fssh: Method<FsshOptions> = {
  keys: keysOf('fssh', { ...attemptKeys, ...fewestSwitchesKeys, forceBelow: positive('energy').optional() })
    .superRefine(checkThresholds)
    .superRefine(checkFewestSwitches)
    .transform(withDependentDefaults),
  shader: 'dynamics/methods/fssh',
  reference: 'dynamics/methods/fssh',
  takesField: true,
  movesEachMode: rescalesEachMode,
  plan: (options, { system }) => planFewestSwitches(options, system),
};
