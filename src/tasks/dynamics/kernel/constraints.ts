// The host's half of shaders/dynamics/constraints.wgsl.
import { count } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import type { System } from '../system.js';
import type { FormulaSet } from './formulas.js';
import type { Part } from './part.js';

export interface Constraints {
  /** Each is held at 0. */
  formulas: string[];
  tolerance: number;
}

export function constraintPart(constraints: Constraints, { names }: System, formulas: FormulaSet): Part {
  const { length } = constraints.formulas;
  if (length >= names.length)
    throw new InputError(`constraints: ${length} of them leave no motion to ${names.length} coordinates`);
  const codes = constraints.formulas.map((text, n) => {
    const place = `constraints.formulas[${n}]`;
    const code = formulas.add(`constraint_${n}`, place, text, { inputs: names, gradient: true });
    if (code.used.length === 0) throw new InputError(`${place} does not depend on any coordinate`);
    return code;
  });
  const each = (member: string, between = ', '): string =>
    codes.map((_, n) => `c${n}.${member}`).join(between);
  const result = 'package::dynamics::constraints::Constraints';
  formulas.addWgsl(
    `fn constraint_formulas(x: array<f32, ${names.length}>) -> ${result} {`,
    ...codes.map((_, n) => `let c${n} = constraint_${n}_of(x);`),
    `return ${result}(array(${each('value')}), array(${each('gradient')}), ${each('defined', ' & ')});`,
    '}',
  );
  return {
    constants: { CONSTRAINED: true, CONSTRAINTS: length, MAY_BE_UNDEFINED: true },
    columns: [count('undefined')],
    reals: { constraintTolerance: constraints.tolerance },
    operations: 5 * codes.reduce((sum, { operations }) => sum + operations + 5 * names.length, 0),
    isSlowInReference: true,
  };
}
