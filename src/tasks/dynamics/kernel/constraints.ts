// The host's half of shaders/dynamics/constraints.wgsl.
import { InputError } from '../../../errors.js';
import type { FormulaSet } from './formulas.js';
import type { Part } from './assemble.js';
import type { System } from '../system.js';

export interface Constraints {
  /** Each is held at 0. */
  formulas: string[];
  tolerance: number;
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
