// Augmented fewest switches. See docs/methods/afssh.md.
import { count, real } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import { keysOf } from '../../../job/keys/fields.js';
import type { Part } from '../kernel/part.js';
import type { System } from '../system.js';
import { checkSeveralStates, type Method } from './method.js';
import { attemptKeys, attemptPart, checkThresholds, type AttemptOptions } from './parts/attempts.js';
import { hopPart, type HopOptions } from './parts/hop.js';
import { localDiabatisationPart } from './parts/local-diabatisation.js';

export interface AfsshOptions extends Omit<AttemptOptions, 'forceBelow'>, Pick<HopOptions, 'frustrated'> {
  name: 'afssh';
}

/** A row's moments and forces, beyond which its reference would need gigabytes for a batch. */
const MOST_MOMENTS = 60_000;

function momentsPart({ states, steppedCoordinates, code }: System): Part {
  const size = steppedCoordinates * states ** 2;
  if (3 * size > MOST_MOMENTS)
    throw new InputError(
      `method: afssh would need ${3 * size} moments for each trajectory; the limit is ${MOST_MOMENTS}`,
    );
  return {
    columns: [
      ...['forces', 'positionMoment', 'momentumMoment'].map((name) => real(name, size)),
      real('collapseMargin'),
      count('collapses'),
    ],
    operations: (states ** 2 * code.operations) / 2 + 20 * states * size,
    isSlowInReference: true,
  };
}

export const afssh: Method<AfsshOptions, 'collapses'> = {
  keys: keysOf('afssh', attemptKeys).superRefine(checkThresholds),
  shader: 'dynamics/methods/afssh',
  reference: 'dynamics/methods/afssh',
  observables: { collapses: 'Collapses per trajectory' },
  plan(options, { system }) {
    checkSeveralStates('afssh', system);
    return {
      parts: [
        localDiabatisationPart(system),
        hopPart({ ...options, rescale: 'coupling' }),
        attemptPart(options),
        momentsPart(system),
      ],
      hasAmplitudes: true,
      isRandom: true,
      gives: ['amplitudePopulation'],
      needsAllGradients: true,
    };
  },
};
