import { count, real } from '../../../ensemble/fields.js';
import type { Part } from '../kernel/assemble.js';
import { checkSeveralStates, hopPart, type HopOptions } from './hopping.js';
import type { Method, MethodContext } from './method.js';

export interface LzblOptions extends HopOptions {
  name: 'lzbl';
  /** Whether it may hop to a higher state. */
  upward: boolean;
  /** An upward hop needs a gap of at most the kinetic energy over this. */
  kineticDivisor: number;
  /** For every trajectory's first chances to hop, in place of random numbers. */
  thresholds?: number[];
}

export function lzbl(options: LzblOptions, { system }: MethodContext): Method {
  const { states } = system;
  const { thresholds = [] } = options;
  checkSeveralStates('lzbl', system);
  const gaps: Part = {
    flags: { HOPS_UPWARD: options.upward, GIVEN_THRESHOLDS: thresholds.length },
    files: ['surface', 'lzbl'],
    columns: [
      ...['earlierGap', 'earlierSpan', 'lastGap'].map((name) => real(name, states)),
      count('lastFrame', states),
      count('chances'),
    ],
    reals: { kineticShare: 1 / options.kineticDivisor, givenThreshold: thresholds },
  };
  return {
    parts: [hopPart(options), gaps],
    abilities: ['activeState', 'hops'],
    hasAmplitudes: false,
    isRandom: true,
  };
}
