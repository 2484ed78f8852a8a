// The host's half of shaders/dynamics/cell.wgsl.
import { compileFormula } from '../../../expression/code.js';
import { reciprocalVectors, type Cell } from '../../../initial/cell.js';
import { compileModel } from '../../../models/code.js';
import { range } from '../../../numerics/numbers.js';
import type { System } from '../system.js';
import type { FormulaSet, RowFormula } from './formulas.js';
import type { Part } from './part.js';

/** Atoms that are moved by a period, to see whether the model notices. */
const MOST_PROBED_ATOMS = 30;

/** The wrap of a start outside the cell comes before the energy is first taken, and so shows in no drift. */
function periodicityWarnings(
  { vectors, periodic }: Cell,
  { code, states, names }: System,
  start: number[],
): string[] {
  const model = compileModel(code.javascript)(code.constants, code.data);
  const valuesAt = (x: number[]): number[] => {
    const matrix = new Float64Array(states * states);
    return [model.potential(Float64Array.from(x), matrix), ...matrix];
  };
  const [before, axes] = [valuesAt(start), vectors.length];
  const atoms = range(Math.min(MOST_PROBED_ATOMS, names.length / axes));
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

/** Of a formula that compares an atom's place with its start or with another's, and changes when it is wrapped. */
export function wrappedFormulaWarnings(
  { vectors, periodic }: Cell,
  { place, code, named }: RowFormula,
): string[] {
  const axes = vectors.length;
  const positions = named.flatMap(([name, input], at) =>
    input.index !== undefined && input.kind === 'position' && !input.unwrapped
      ? [{ name, at, ...input }]
      : [],
  );
  const valueAt = compileFormula(code.javascript)(code.constants);
  const atomOf = (index: number): number => Math.floor(index / axes);
  const point = named.map((_, at) => 1 + Math.sin(2.3 * at + 1) / 2);
  const wrapped = positions.find(({ at, index, atStart }) => {
    if (atStart || !positions.some((other) => other.at !== at && other.index % axes === index % axes))
      return false;
    return vectors.some((vector, n) => {
      if (!periodic[n] || vector[index % axes] === 0) return false;
      const moved = [...point];
      for (const other of positions)
        if (!other.atStart && atomOf(other.index) === atomOf(index))
          moved[other.at] += vector[other.index % axes];
      return Math.abs(valueAt(moved) - valueAt(point)) > 1e-4 * (1 + Math.abs(valueAt(point)));
    });
  });
  return wrapped
    ? [
        `${place} jumps when ${wrapped.name} is wrapped into the cell. For a displacement from the start, write ` +
          `unwrapped_${wrapped.name}. Between atoms, use bond(), or a formula that is periodic.`,
      ]
    : [];
}

/** `start` is a point at which the model has a value, if one is known. */
export function cellPart(cell: Cell, system: System, formulas: FormulaSet, start?: number[]): Part {
  const reciprocal = reciprocalVectors(cell, system.names.length);
  formulas.lattice = { vectors: cell.vectors, reciprocal };
  return {
    warnings: start && !system.provider ? periodicityWarnings(cell, system, start) : [],
    constants: { PERIODIC: true, CELL_AXES: cell.vectors.length },
    reals: {
      cellVector: cell.vectors.flat(),
      reciprocalVector: reciprocal.flat(),
    },
  };
}
