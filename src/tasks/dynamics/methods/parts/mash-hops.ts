import { real } from '../../../../ensemble/fields.js';
import { InputError } from '../../../../errors.js';
import type { Part } from '../../kernel/part.js';
import type { System } from '../../system.js';
import type { DirectionTerm, MethodPlan, WideMethodPlan } from '../method.js';
import { hopPart, WIDE_HOP } from './hop.js';
import { localDiabatisationPart } from './local-diabatisation.js';
import { mappedEstimator } from './mapping.js';

/** What both forms of MASH share. A frustrated hop always reflects. */
export function planMash(system: System, own: Part): MethodPlan {
  return {
    parts: [localDiabatisationPart(system), hopPart({ rescale: 'coupling', frustrated: 'reverse' }), own],
    hasAmplitudes: true,
    isRandom: true,
    needsCouplingVectors: { atEveryStep: false },
  };
}

export function planWideMash(
  { states, form }: System,
  mappingScale: number,
  isFocused: boolean,
): WideMethodPlan {
  if (form?.hasKramersPairs)
    throw new InputError(
      'method: multistate-mash follows the most populated state, which a Kramers pair does not define. Use fssh, ehrenfest or spin-mapping.',
    );
  const term = (ofRival: number): DirectionTerm => ({
    vectors: { module: 'dynamics/wide/methods/overtaking', counts: { ofRival } },
    density: { mixed: ofRival ? -0.5 : 0.5 },
  });
  return {
    parts: [
      hopPart({ rescale: 'coupling', frustrated: 'reverse' }),
      WIDE_HOP,
      {
        constants: { FOCUSED: isFocused, ON_SPHERE: !isFocused, KEEPS_LEAD: true },
        columns: [real('lead')],
        reals: { mappingScale },
      },
    ],
    hasAmplitudes: true,
    isRandom: true,
    force: { second: 1 },
    estimator: mappedEstimator(mappingScale, states),
    direction: [term(0), term(1)],
  };
}
