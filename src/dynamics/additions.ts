// What a job may add to any method that can take it: a field, constraints and a periodic cell.
import { InputError } from '../errors.js';
import { reciprocalVectors, type Cell } from '../initial/cell.js';
import { compileJavascript } from '../models/code.js';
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

/** Atoms that are moved by a period, to see whether the model notices. */
const MOST_PROBED_ATOMS = 30;

/** The wrap of a start outside the cell comes before the energy is first taken, and so shows in no drift. */
function periodicityWarnings(
  { vectors, periodic }: Cell,
  { code, states, names }: System,
  start: number[],
): string[] {
  const model = compileJavascript(code.javascript)(code.constants, code.data);
  const valuesAt = (x: number[]): number[] => {
    const matrix = new Float64Array(states * states);
    return [model.potential(Float64Array.from(x), matrix), ...matrix];
  };
  const [before, axes] = [valuesAt(start), vectors.length];
  const atoms = [...Array(Math.min(MOST_PROBED_ATOMS, names.length / axes)).keys()];
  const changes = (vector: number[], atom: number): boolean =>
    valuesAt(start.map((x, k) => x + (Math.floor(k / axes) === atom ? vector[k % axes] : 0))).some(
      (value, at) => !(Math.abs(value - before[at]) < 1e-6),
    );
  const axis = vectors.findIndex((vector, n) => periodic[n] && atoms.some((atom) => changes(vector, atom)));
  return axis < 0
    ? []
    : [
        `the model's potential changes when an atom is moved by cell.vectors[${axis}], so wrapping may change the energy.`,
      ];
}

/** `start` is a point at which the model has a value, if one is known. */
export function cellPart(cell: Cell, system: System, start?: number[]): Part {
  const reciprocal = reciprocalVectors(cell, system.names.length);
  return {
    warnings: start && !system.provider ? periodicityWarnings(cell, system, start) : [],
    flags: { PERIODIC: true, CELL_AXES: cell.vectors.length },
    files: ['cell'],
    reals: {
      cellVector: cell.vectors.flat(),
      reciprocalVector: reciprocal.flat(),
    },
  };
}
