// The dipole along a field, in the basis of the model's matrix form.
import { InputError, located } from '../../errors.js';
import { constantValues } from '../../expression/code.js';
import { arithmetic, conjugate, fromParts, partsOf, type Value } from '../../expression/complex.js';
import { Emitter } from '../../expression/emit.js';
import { evaluator } from '../../expression/evaluate.js';
import type { Graph, NodeId } from '../../expression/graph.js';
import { parseComplexFormula } from '../../expression/parse.js';
import { largestMagnitude, square, times } from '../../numerics/numbers.js';
import type { Model } from '../model.js';
import { basisColumns, inSpinBasis } from '../spin-basis.js';
import type { Spin } from '../spin.js';
import { checkHermitian, probe } from '../symmetry.js';
import { entriesOf, lowerTriangle } from './from-formulas.js';
import type { Entries } from './polynomial.js';
import { checkedHermitian, roundingOf } from './rounding.js';

const PROBES = 16;

/** The model's own dipoles, along a unit vector. */
export function polarisedDipole(
  { complexDipoles, spin }: Model,
  polarisation: readonly number[],
): Entries<number> {
  if (!complexDipoles)
    throw new InputError(
      'field.polarisation needs a model with dipoles: a template with DMX, DMY or DMZ. Otherwise give field.dipole',
    );
  const size = complexDipoles[0].real.length;
  const along = { real: new Float64Array(size), imaginary: new Float64Array(size) };
  let rounding = 0;
  complexDipoles.forEach((printed, axis) => {
    if (polarisation[axis] === 0) return;
    const dipole = checkedHermitian(`the template's DM${'XYZ'[axis]}`, printed);
    rounding += Math.abs(polarisation[axis]) * roundingOf(printed);
    for (const part of ['real', 'imaginary'] as const)
      dipole[part].forEach((value, at) => (along[part][at] += polarisation[axis] * value));
  });
  const { real, imaginary } = spin ? inSpinBasis(along, spin.blocks) : along;
  if (largestMagnitude(imaginary) <= rounding) imaginary.fill(0);
  return { real: [...real], imaginary: [...imaginary] };
}

function scopeOf(model: Model, given: Record<string, number>): Map<string, Value> {
  const { graph, coordinates, parameters } = model;
  const scope = new Map<string, Value>(model.scope);
  // A field's own parameters hide the model's names, but not its coordinates.
  Object.keys(given).forEach((name, k) => scope.set(name, graph.input('parameter', parameters.length + k)));
  coordinates.forEach((name, k) => scope.set(name, graph.input('coordinate', k)));
  return scope;
}

/** B† M B */
function turned(graph: Graph, matrix: Value[][], { blocks }: Spin): Value[][] {
  const columns = basisColumns(blocks).map((column) =>
    column.map(({ row, real, imaginary }) => ({
      row,
      factor: fromParts(graph, graph.number(real), graph.number(imaginary)),
    })),
  );
  const total = (terms: Value[]): Value => terms.reduce((a, b) => arithmetic(graph, 'add', a, b));
  const right = matrix.map((cells) =>
    columns.map((column) =>
      total(column.map(({ row, factor }) => arithmetic(graph, 'mul', cells[row], factor))),
    ),
  );
  return square(matrix.length, (i, j) =>
    total(
      columns[i].map(({ row, factor }) => arithmetic(graph, 'mul', conjugate(graph, factor), right[row][j])),
    ),
  );
}

/** Whether only rounding is left of the imaginary parts, as it is when a change of basis has made a matrix real. */
function isReal(
  { graph, coordinates }: Model,
  { real, imaginary }: Entries<NodeId>,
  parameter: number[],
): boolean {
  const evaluate = evaluator(graph, [...real, ...imaginary]);
  const sizes = times(PROBES, (n) => {
    const values = evaluate({ coordinate: probe(n, coordinates.length), parameter });
    return [values.slice(0, real.length), values.slice(real.length)].map(largestMagnitude);
  }).filter((pair) => pair.every(Number.isFinite));
  return sizes.length > 0 && sizes.every(([largest, rest]) => rest <= 1e-14 * largest);
}

/** Adds the formulas to the model's graph. Its parameters are the model's, then those that are `given`. */
export function typedDipole(
  model: Model,
  cells: readonly (number | string)[][],
  given: Record<string, number>,
): { entries: Entries<NodeId>; parameters: number[] } {
  const { graph, spin } = model;
  const states = model.potential.length;
  if (cells.length !== states || cells.some(({ length }) => length !== states))
    throw new InputError(
      `field.dipole must be a matrix of ${states} by ${states}, as the model has ${states} states`,
    );
  const [scope, parameters] = [scopeOf(model, given), [...model.parameters, ...Object.values(given)]];
  const typed = square(states, (i, j) =>
    located(`field.dipole[${i}][${j}]`, () => {
      const value = parseComplexFormula(String(cells[i][j]), graph, scope);
      const { real, imaginary } = partsOf(graph, value);
      // Refuses constant parts that are undefined.
      constantValues(graph, new Emitter(graph, [real, imaginary]).constants, parameters);
      return value;
    }),
  );
  checkHermitian('field.dipole', graph, typed, parameters, model.coordinates.length);
  const entries = lowerTriangle(
    graph,
    entriesOf(graph, spin?.isCoupled ? turned(graph, typed, spin) : typed),
  );
  if (spin?.isCoupled && isReal(model, entries, parameters)) entries.imaginary.fill(graph.zero);
  return { entries, parameters };
}
