// When a method of fewest switches attempts a hop.
import { z } from 'zod';
import { real } from '../../../../ensemble/fields.js';
import { choice, mustBe, quantity } from '../../../../job/keys/fields.js';
import { LIMITS } from '../../../../limits.js';
import type { Part } from '../../kernel/part.js';
import { frustrated } from './hop.js';

export interface AttemptOptions {
  /** One random threshold for each attempt to hop, or a random number at every step. `none` never hops. */
  hopping?: 'cumulative' | 'instantaneous' | 'none';
  /** A step's chance of a hop is G, or 1 − exp(−G). SHARC's is G, but 0 unless the active state's population fell. */
  probability: 'tully' | 'poisson' | 'sharc';
  /** Thresholds for every trajectory's first attempts, in place of random ones. */
  thresholds?: number[];
  /** A hop to the lowest state is forced where the two lowest are closer than this. */
  forceBelow?: number;
}

const threshold = quantity().refine((zeta) => zeta >= 0 && zeta < 1, mustBe('at least 0 and below 1'));
export const probability = choice('probability', ['tully', 'poisson']).default('tully');

export const attemptKeys = {
  hopping: choice('kind of hopping', ['cumulative', 'instantaneous']).default('cumulative'),
  frustrated,
  probability,
  thresholds: z
    .array(threshold, mustBe('a list of numbers'))
    .max(LIMITS['given thresholds'], mustBe(`a list of at most ${LIMITS['given thresholds']}`))
    .optional(),
};

export function checkThresholds(
  { thresholds, hopping, forceBelow }: AttemptOptions,
  context: z.RefinementCtx,
): void {
  if (thresholds && hopping !== 'cumulative') context.addIssue('thresholds need cumulative hopping');
  if (forceBelow !== undefined && hopping === 'none') context.addIssue('forceBelow needs hopping');
}

export function attemptPart({ hopping, probability, thresholds = [], forceBelow }: AttemptOptions): Part {
  return {
    constants: {
      CUMULATIVE: hopping !== 'instantaneous',
      NEVER_HOPS: hopping === 'none',
      AS_SHARC: probability === 'sharc',
      POISSON: probability === 'poisson',
      GIVEN_THRESHOLDS: thresholds.length,
      FORCES_HOPS: forceBelow !== undefined,
    },
    columns: [real('hopMargin')],
    reals: { forcingGap: forceBelow ?? 0, givenMargin: thresholds.map((zeta) => zeta / (1 - zeta)) },
  };
}
