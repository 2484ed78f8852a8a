// An external field. On narrow rows, this is the host's half of shaders/dynamics/field.wgsl.
import { count } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import type { DipoleSource } from '../../../models/matrix/form.js';
import type { Model } from '../../../models/model.js';
import { dot, normalised, square } from '../../../numerics/numbers.js';
import type { System } from '../system.js';
import type { FormulaSet } from './formulas.js';
import type { Part } from './part.js';

export interface ExternalField {
  /** ε(t). The Hamiltonian gains −μ ε(t). */
  formula: string;
  parameters: Record<string, number>;
  /** μ, in the diabatic basis, or else the direction of the field for the model's own dipoles. */
  dipole?: (number | string)[][];
  polarisation?: number[];
  /** Whether the states and forces are those of the Hamiltonian with the field. */
  surfaces?: 'dressed' | 'field-free';
  /** Of the amplitudes, on dressed surfaces. */
  substeps?: number;
}

export const MOST_SUBSTEPS = 256;

export function hasFormulaDipole({ dipole = [] }: ExternalField): boolean {
  return dipole.flat().some((value) => typeof value === 'string');
}

export function isDressed(field: ExternalField, { withoutFormulas }: Model): boolean {
  if (field.surfaces) return field.surfaces === 'dressed';
  return (field.polarisation ?? field.substeps ?? withoutFormulas) !== undefined || hasFormulaDipole(field);
}

export function dipoleSourceOf({ dipole, polarisation = [], parameters }: ExternalField): DipoleSource {
  return dipole ? { matrix: dipole, parameters } : { polarisation: normalised(polarisation) };
}

function dipoleOf(
  { dipole, polarisation = [] }: ExternalField,
  { model, states }: System,
): (number | string)[][] {
  if (dipole) return dipole;
  const { dipoles } = model;
  if (!dipoles)
    throw new InputError('field.polarisation: the model has no dipoles of its own. Give field.dipole.');
  const along = (i: number, j: number): number[] => dipoles.map((axis) => axis[i][j]);
  return square(states, (i, j) => dot(normalised(polarisation), along(Math.min(i, j), Math.max(i, j))));
}

export function fieldPart(field: ExternalField, system: System, formulas: FormulaSet): Part {
  const { formula, parameters } = field;
  const { states } = system;
  const dipole = dipoleOf(field, system);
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
    reals: { dipole: dipole.flat().map(Number) },
    operations: operations + 40 * states ** 2,
    isSlowInReference: true,
  };
}
