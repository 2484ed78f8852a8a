// Fewest-switches surface hopping. See docs/methods/fssh.md.
import { keysOf, positive } from '../../../job/keys/fields.js';
import type { Method } from './method.js';
import { attemptKeys, checkThresholds } from './parts/attempts.js';
import {
  checkSwitchOptions,
  planFewestSwitches,
  switchKeys,
  withSwitchDefaults,
  type SwitchOptions,
} from './parts/fewest-switches.js';
import { rescalesEachMode } from './parts/hop.js';

export interface FsshOptions extends SwitchOptions {
  name: 'fssh';
}

export const fssh: Method<FsshOptions> = {
  keys: keysOf('fssh', { ...attemptKeys, ...switchKeys, forceBelow: positive('energy').optional() })
    .superRefine(checkThresholds)
    .superRefine(checkSwitchOptions)
    .transform(withSwitchDefaults),
  shader: 'dynamics/methods/fssh',
  reference: 'dynamics/methods/fssh',
  takesField: true,
  movesEachMode: rescalesEachMode,
  plan: (options, { system }) => planFewestSwitches(options, system),
};
