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
import { hasFormulaDipole, type ExternalField } from '../kernel/field.js';

const number = quantity('pure number');

const element = converted<number | string>((value) =>
  typeof value === 'string' && !number.safeParse(value).success ? formula : number,
);

function conflictOf(field: ExternalField): string | undefined {
  if ((field.dipole === undefined) === (field.polarisation === undefined))
    return "give either dipole, a matrix, or polarisation, a direction for the model's own dipoles";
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
    substeps: whole(1, 256).optional(),
  },
  'a field, such as {formula: 0.01 * cos(0.05 * t), dipole: [[0, 1], [1, 0]]}',
).superRefine((field, context) => {
  const conflict = conflictOf(field);
  if (conflict) context.addIssue(conflict);
});
