// What the methods that hop by fewest switches share: the key `probability`, and all that follows from it.
import { choice } from '../../../job/keys/fields.js';
import { closestStates } from '../../../models/continuity.js';
import { hopProbability, PROBABILITIES, type ProbabilityRule } from '../../../models/nbra/hop-probability.js';
import { COMMON_KEYS, type HopRule, type MethodOptions } from './method.js';

export interface FewestSwitchesOptions extends MethodOptions {
  // Repeated, so that job.schema.json has the keys in the order of a resolved job.
  acceptance: MethodOptions['acceptance'];
  /** Only for a method that hops by fewest switches. */
  probability: ProbabilityRule;
}

function discontinuityWarning(overlaps: string[]): string {
  return (
    `states change sign or order across the overlaps of ${overlaps.length} steps, such as ${overlaps[0]}. Hops from the ` +
    'couplings, which are what Libra computes, then depend on those arbitrary signs. method.probability: flux does not.'
  );
}

function hopRule(options: FewestSwitchesOptions, timestep: number): HopRule {
  const probability = hopProbability(options.probability, timestep);
  if (options.probability === 'flux') return { probability, reads: 'propagator' };
  // Libra's hop probability goes with Libra's rule for following states, which may merge two.
  return { probability, reads: 'couplings', followStates: closestStates, discontinuityWarning };
}

const { acceptance, ...otherKeys } = COMMON_KEYS;

/** To spread into a method's description. */
export const fewestSwitches = {
  keys: { acceptance, probability: choice('probability', PROBABILITIES).default('coupling'), ...otherKeys },
  constants: ({ probability }: FewestSwitchesOptions): { FLUX: boolean } => ({
    FLUX: probability === 'flux',
  }),
  hopRule,
};
