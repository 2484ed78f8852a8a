// What a job may add to any method that can take it: a field, constraints and a periodic cell.
import { InputError } from '../errors.js';
import { reciprocalVectors, type Cell } from '../initial/cell.js';
import type { FormulaSet } from './formulas.js';
import type { Part } from './kernel.js';
import type { System } from './system.js';

export interface ExternalField {
  /** ε(t). The Hamiltonian gains −μ ε(t). */
  formula: string;
  parameters: Record<string, number>;
  /** μ, in the diabatic basis. */
  dipole: number[][];
}

export interface Constraints {
  /** Each is held at 0. */
  formulas: string[];
  tolerance: number;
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
    flags: { FIELD: true, MAY_BE_UNDEFINED: true },
    files: ['evolution', 'field'],
    reals: { dipole: dipole.flat() },
    operations: operations + 40 * states ** 2,
  };
}

export function constraintPart(constraints: Constraints, { names }: System, formulas: FormulaSet): Part {
  const count = constraints.formulas.length;
  if (count >= names.length)
    throw new InputError(`constraints: ${count} of them leave no motion to ${names.length} coordinates`);
  const codes = constraints.formulas.map((text, n) => {
    const place = `constraints.formulas[${n}]`;
    const code = formulas.add(`constraint_${n}`, place, text, { inputs: names, gradient: true });
    if (code.used.length === 0) throw new InputError(`${place} does not depend on any coordinate`);
    return code;
  });
  const each = (member: string, between = ', '): string =>
    codes.map((_, n) => `c${n}.${member}`).join(between);
  return {
    flags: { CONSTRAINED: true, CONSTRAINTS: count, MAY_BE_UNDEFINED: true },
    files: ['constraints'],
    reals: { constraintTolerance: constraints.tolerance },
    wgsl: [
      'fn constraint_formulas(x: Vector) -> Constraints {',
      ...codes.map((_, n) => `let c${n} = constraint_${n}_of(x);`),
      `return Constraints(array(${each('value')}), array(${each('gradient')}), ${each('defined', ' & ')});`,
      '}',
    ].join('\n'),
    operations: 5 * codes.reduce((sum, { operations }) => sum + operations + 5 * names.length, 0),
  };
}

export function cellPart(cell: Cell, { names }: System): Part {
  return {
    flags: { PERIODIC: true, CELL_AXES: cell.vectors.length },
    files: ['cell'],
    reals: {
      cellVector: cell.vectors.flat(),
      reciprocalVector: reciprocalVectors(cell, names.length).flat(),
    },
  };
}
