// Decoherence-induced surface hopping (Jaeger, Fischer and Prezhdo, J. Chem. Phys. 137, 22A545).
import { count } from '../../../ensemble/fields.js';
import { choice } from '../../../job/keys/fields.js';
import {
  observeComputedTimes,
  ratesFromTimes,
  timesKey,
  type DecoherenceOptions,
} from './decoherence-times.js';
import { COMMON_KEYS, type MethodDescription } from './method.js';

const SUCCESSORS = ['any', 'accepted'] as const;

export interface DishOptions extends DecoherenceOptions {
  /** In DISH, among which states the successor of an active state that is projected out is drawn. */
  successor: (typeof SUCCESSORS)[number];
}

export const dish: MethodDescription<DishOptions> = {
  keys: {
    ...COMMON_KEYS,
    decoherenceTimes: timesKey,
    successor: choice('successor', SUCCESSORS).default('any'),
  },
  shader: 'nbra/methods/dish',
  reference: 'nbra/methods/dish',
  operations: (states) => 500 + 12 * states ** 2,
  // A step goes through two matrices: the propagator and the rates.
  mostStates: 120,
  columns: ({ capacity }) => [{ ...count('clocks', capacity), stored: true }],
  settings: ({ successor }) => [[count('picksAccepted'), Number(successor === 'accepted')]],
  rates: ratesFromTimes,
  observables: observeComputedTimes,
};
