// A hop between states, with the change of momentum that pays for it.
import { count, real } from '../../../../ensemble/fields.js';
import { choice } from '../../../../job/keys/fields.js';
import type { Part } from '../../kernel/part.js';
import type { System } from '../../system.js';
import type { DirectionTerm, MethodPlan } from '../method.js';

const RESCALINGS = ['coupling', 'gradient-difference', 'velocity'] as const;

export interface HopOptions {
  /** The direction along which a hop changes the momentum. */
  rescale: (typeof RESCALINGS)[number];
  /** What a frustrated hop does to the motion along it. */
  frustrated: 'keep' | 'reverse';
}

export const rescale = choice('direction', RESCALINGS);
export const frustrated = choice('rule', ['keep', 'reverse']).default('keep');

export function hopPart({ rescale, frustrated }: HopOptions): Part {
  return {
    constants: {
      ALONG_COUPLING: rescale === 'coupling',
      ALONG_GRADIENT_DIFFERENCE: rescale === 'gradient-difference',
      REVERSES_FRUSTRATED: frustrated === 'reverse',
    },
    columns: [count('activeState'), count('hops'), count('frustratedHops')],
  };
}

/** `hopTarget` is 1 more than the state that a wide row is about to try, and 0 between steps. */
export const WIDE_HOP: Part = {
  constants: { HOPS: true },
  columns: [count('hopTarget'), real('activePopulation')],
};

export const WIDE_DIRECTIONS: Record<HopOptions['rescale'], DirectionTerm[]> = {
  coupling: [{ vectors: { module: 'dynamics/wide/methods/midstep_states' }, density: { mixed: 0.5 } }],
  'gradient-difference': [{ density: { first: 1, second: -1 } }],
  velocity: [],
};

export function rescalesEachMode({ rescale }: HopOptions): boolean {
  return rescale === 'velocity';
}

/** For a method that lets the job choose `rescale`. */
export function rescalingNeeds(
  options: HopOptions,
  { model }: System,
): Pick<MethodPlan, 'needsCouplingVectors' | 'remedies'> {
  const refusal =
    'method.rescale: this model gives no coupling vectors. Use gradient-difference or velocity.';
  if (options.rescale === 'coupling') return { needsCouplingVectors: { atEveryStep: false, refusal } };
  const wideRow =
    'Rescaling along the velocity makes each mode of the bath a coordinate. method.rescale: gradient-difference does not.';
  return rescalesEachMode(options) && 'collective' in model ? { remedies: { wideRow } } : {};
}
