// The host's half of shaders/dynamics/field.wgsl.
import { count } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import type { System } from '../system.js';
import type { FormulaSet } from './formulas.js';
import type { Part } from './part.js';

export interface ExternalField {
  /** ε(t). The Hamiltonian gains −μ ε(t). */
  formula: string;
  parameters: Record<string, number>;
  /** μ, in the diabatic basis. */
  dipole: number[][];
}

export function fieldPart(
  { formula, parameters, dipole }: ExternalField,
  { states }: System,
  formulas: FormulaSet,
): Part {
  if (dipole.length !== states || dipole.some(({ length }) => length !== states))
    throw new InputError(
      `field.dipole must be a matrix of ${states} by ${states}, as the model has ${states} states`,
    );
  dipole.forEach((row, i) => {
    const j = row.findIndex((value, j) => value !== dipole[j][i]);
    if (j >= 0) throw new InputError(`field.dipole is not symmetric: [${i}][${j}] differs from [${j}][${i}]`);
  });
  const { operations } = formulas.add('field', 'field.formula', formula, { inputs: ['t'], parameters });
  return {
    constants: { FIELD: true, MAY_BE_UNDEFINED: true },
    columns: [count('undefined')],
    reals: { dipole: dipole.flat() },
    operations: operations + 40 * states ** 2,
    isSlowInReference: true,
  };
}
