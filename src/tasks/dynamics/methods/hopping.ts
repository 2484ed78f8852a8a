// The parts that hopping methods share.
import { count, remainder } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import type { Part } from '../kernel/assemble.js';
import type { System } from '../system.js';

export const RESCALINGS = ['coupling', 'gradient-difference', 'velocity'] as const;

export interface HopOptions {
  /** The direction along which a hop changes the momentum. */
  rescale: (typeof RESCALINGS)[number];
  /** What a frustrated hop does to the motion along it. */
  frustrated: 'keep' | 'reverse';
}

export function hopPart({ rescale, frustrated }: HopOptions): Part {
  return {
    flags: {
      HAS_ACTIVE_STATE: true,
      ALONG_COUPLING: rescale === 'coupling',
      ALONG_GRADIENT_DIFFERENCE: rescale === 'gradient-difference',
      REVERSES_FRUSTRATED: frustrated === 'reverse',
    },
    files: ['hop'],
    columns: [count('activeState'), count('hops'), count('frustratedHops')],
  };
}

/** The electronic step by local diabatisation. */
export function splitPart({ states }: System): Part {
  return { files: ['split'], columns: [remainder('real', states), remainder('imaginary', states)] };
}

export function checkSeveralStates(method: string, { states }: System): void {
  if (states < 2)
    throw new InputError(`method: ${method} needs two states or more. For a model of one, use classical.`);
}
