import { remainder } from '../../../../ensemble/fields.js';
import type { Part } from '../../kernel/part.js';
import type { System } from '../../system.js';

/** The usual step of the amplitudes. */
export function localDiabatisationPart({ states }: System): Part {
  return {
    modules: { integrator: 'dynamics/methods/parts/local_diabatisation' },
    columns: [remainder('real', states), remainder('imaginary', states)],
  };
}
