// Fewest switches with the modified simplified decay of mixing (mSDM).
import { flag } from '../../../job/keys/fields.js';
import { square } from '../../../numerics/numbers.js';
import {
  observeComputedTimes,
  ratesFromTimes,
  timesKey,
  type DecoherenceOptions,
} from './decoherence-times.js';
import { FEWEST_SWITCHES_KEYS, type MethodDescription } from './method.js';

export interface MsdmOptions extends DecoherenceOptions {
  dephasingInformed: boolean;
}

export const msdm: MethodDescription<MsdmOptions> = {
  keys: { ...FEWEST_SWITCHES_KEYS, decoherenceTimes: timesKey, dephasingInformed: flag.default(false) },
  shader: 'nbra/methods/msdm',
  reference: 'nbra/methods/msdm',
  operations: (states) => 500 + 8 * states ** 2,
  mostStates: 172,
  constants: ({ dephasingInformed }) => ({ DEPHASING_INFORMED: dephasingInformed }),
  rates(options, states, statistics) {
    const rates = ratesFromTimes(options, states, statistics);
    if (!options.dephasingInformed) return rates;
    // A step multiplies each by its own gap.
    const gaps = statistics().meanGaps.mean;
    return square(states, (i, j) => (gaps[i][j] > 0 ? rates[i][j] / gaps[i][j] : 0));
  },
  observables: observeComputedTimes,
};
