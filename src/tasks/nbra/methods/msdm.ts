// Fewest switches with the modified simplified decay of mixing (mSDM).
import { flag } from '../../../job/keys/fields.js';
import { square } from '../../../numerics/numbers.js';
import {
  observeComputedTimes,
  ratesFromTimes,
  timesKey,
  type DecoherenceOptions,
} from './decoherence-times.js';
import { fewestSwitches, type FewestSwitchesOptions } from './fewest-switches.js';
import type { MethodDescription } from './method.js';

export interface MsdmOptions extends FewestSwitchesOptions, DecoherenceOptions {
  dephasingInformed: boolean;
}

export const msdm: MethodDescription<MsdmOptions> = {
  ...fewestSwitches,
  keys: { ...fewestSwitches.keys, decoherenceTimes: timesKey, dephasingInformed: flag.default(false) },
  shader: 'nbra/methods/msdm',
  reference: 'nbra/methods/msdm',
  operations: (states) => 500 + 8 * states ** 2,
  mostStates: 172,
  constants: (options) => ({
    ...fewestSwitches.constants(options),
    DEPHASING_INFORMED: options.dephasingInformed,
  }),
  rates(options, states, statistics) {
    const rates = ratesFromTimes(options, states, statistics);
    if (!options.dephasingInformed) return rates;
    // A step multiplies each by its own gap.
    const gaps = statistics().meanGaps.mean;
    return square(states, (i, j) => (gaps[i][j] > 0 ? rates[i][j] / gaps[i][j] : 0));
  },
  observables: observeComputedTimes,
};
