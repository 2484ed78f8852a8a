import { z } from 'zod';
import {
  choice,
  converted,
  formula,
  list,
  mapping,
  mustBe,
  quantity,
  section,
  whole,
} from '../../../job/keys/fields.js';
import { hasFormulaDipole, MOST_SUBSTEPS, type ExternalField } from '../kernel/field.js';

const number = quantity('pure number');

const element = converted<number | string>((value) =>
  typeof value === 'string' && !number.safeParse(value).success ? formula : number,
);

function conflictOf(field: ExternalField): string | undefined {
  if (field.dipole && field.polarisation) return 'give dipole or polarisation, not both';
  if (field.surfaces !== 'field-free') return undefined;
  if (field.substeps !== undefined) return 'substeps needs surfaces: dressed';
  return hasFormulaDipole(field) ? 'a dipole with formulas needs surfaces: dressed' : undefined;
}

export const fieldSchema: z.ZodType<ExternalField> = section(
  {
    formula,
    parameters: mapping(quantity(), 'names with values').default({}),
    dipole: list(
      list(element, 'a row of the matrix'),
      'the dipole matrix that the field acts through, as a list of rows',
    ).optional(),
    polarisation: z
      .array(number, mustBe('three numbers'))
      .refine(
        (vector) => vector.length === 3 && vector.some(Boolean),
        mustBe('three numbers that are not all 0'),
      )
      .optional(),
    surfaces: choice('kind of surfaces', ['dressed', 'field-free']).optional(),
    substeps: whole(1, MOST_SUBSTEPS).optional(),
  },
  'a field, such as {formula: 0.01 * cos(0.05 * t), dipole: [[0, 1], [1, 0]]}',
).superRefine((field, context) => {
  const message = "missing: give a matrix, or else polarisation, a direction for the model's own dipoles";
  if (!field.dipole && !field.polarisation) context.addIssue({ code: 'custom', path: ['dipole'], message });
  const conflict = conflictOf(field);
  if (conflict) context.addIssue(conflict);
});
