import type { Part } from '../../kernel/part.js';
import type { System } from '../../system.js';
import type { MethodPlan } from '../method.js';
import { hopPart } from './hop.js';
import { localDiabatisationPart } from './local-diabatisation.js';

/** What both forms of MASH share. A frustrated hop always reflects. */
export function planMash(system: System, own: Part): MethodPlan {
  return {
    parts: [localDiabatisationPart(system), hopPart({ rescale: 'coupling', frustrated: 'reverse' }), own],
    hasAmplitudes: true,
    isRandom: true,
    needsCouplingVectors: { atEveryStep: false },
  };
}
