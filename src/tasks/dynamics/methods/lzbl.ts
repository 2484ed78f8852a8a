// Landau-Zener hopping from the gaps alone. See docs/methods/lzbl.md.
import { count, real } from '../../../ensemble/fields.js';
import { flag, keysOf, mustBe, quantity } from '../../../job/keys/fields.js';
import type { Part } from '../kernel/part.js';
import type { System } from '../system.js';
import { checkSeveralStates, type Method } from './method.js';
import { attemptKeys } from './parts/attempts.js';
import {
  frustrated,
  hopPart,
  rescale,
  rescalesEachMode,
  rescalingNeeds,
  type HopOptions,
} from './parts/hop.js';

export interface LzblOptions extends HopOptions {
  name: 'lzbl';
  /** Whether it may hop to a higher state. */
  upward: boolean;
  /** An upward hop needs a gap of at most the kinetic energy over this. */
  kineticDivisor: number;
  /** For every trajectory's first chances to hop, in place of random numbers. */
  thresholds?: number[];
}

function gapsPart({ upward, kineticDivisor, thresholds = [] }: LzblOptions, { states }: System): Part {
  return {
    constants: { HOPS_UPWARD: upward, GIVEN_THRESHOLDS: thresholds.length },
    columns: [
      ...['earlierGap', 'earlierSpan', 'lastGap'].map((name) => real(name, states)),
      ...['earliestSlope', 'earliestBend', 'earlierBend', 'lastBend'].map((name) => real(name, states)),
      real('abruptMinimum'),
      real('rivalHop'),
      count('lastFrame', states),
      count('chances'),
    ],
    reals: { kineticShare: 1 / kineticDivisor, givenThreshold: thresholds },
    isSlowInReference: true,
  };
}

export const lzbl: Method<LzblOptions> = {
  keys: keysOf('lzbl', {
    rescale: rescale.default('velocity'),
    frustrated,
    thresholds: attemptKeys.thresholds,
    upward: flag.default(true),
    kineticDivisor: quantity('pure number')
      .refine((value) => value >= 1, mustBe('1 or more'))
      .default(1),
  }),
  shader: 'dynamics/methods/lzbl',
  reference: 'dynamics/methods/lzbl',
  movesEachMode: rescalesEachMode,
  plan(options, { system }) {
    checkSeveralStates('lzbl', system);
    return {
      parts: [hopPart(options), gapsPart(options, system)],
      hasAmplitudes: false,
      isRandom: true,
      needsExactGaps: true,
      ...rescalingNeeds(options, system),
    };
  },
};
