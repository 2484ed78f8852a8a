import { InputError, located } from '../errors.js';
import type { Value } from '../expression/complex.js';
import { Graph } from '../expression/graph.js';
import { declareName, parseComplexFormula } from '../expression/parse.js';
import { checkLimit } from '../limits.js';
import { square } from '../numerics/numbers.js';
import { entriesOf, lowerTriangle } from './matrix/from-formulas.js';
import type { Formulas, Model } from './model.js';
import { standIn } from './stand-in.js';
import { checkHermitian } from './symmetry.js';

function checkShape({ coordinates, mass, potential, bath }: Formulas): void {
  checkLimit('states', potential.length);
  checkLimit('coordinates', coordinates.length + (bath?.frequency.flat().length ?? 0));
  const uneven = potential.findIndex((row) => row.length !== potential.length);
  if (uneven >= 0) {
    throw new InputError(
      `model.potential must be square: it has ${potential.length} rows, but row ${uneven} has length ${potential[uneven].length}. ` +
        'In YAML, a formula with a comma needs quotes.',
    );
  }
  if (Array.isArray(mass) && mass.length !== coordinates.length) {
    throw new InputError(
      `model.mass needs one value for each coordinate: ${coordinates.length}, not ${mass.length}`,
    );
  }
}

/** Parses and checks a model's formulas. */
export function modelFromFormulas(formulas: Formulas): Model {
  checkShape(formulas);
  const { coordinates, mass, parameters, definitions = {}, bath } = formulas;
  const graph = new Graph();
  const scope = new Map<string, Value>();
  const declare = (section: string, name: string, id: Value): void =>
    declareName(scope, `model.${section}`, name, id);
  const parse = (place: string, formula: string | number): Value =>
    located(`model.${place}`, () =>
      parseComplexFormula(String(formula), graph, scope, !Object.hasOwn(definitions, 'i')),
    );

  coordinates.forEach((name, k) => declare('coordinates', name, graph.input('coordinate', k)));
  bath?.names.forEach((name, g) => declare('bath', name, graph.input('coordinate', coordinates.length + g)));
  Object.keys(parameters).forEach((name, k) => declare('parameters', name, graph.input('parameter', k)));
  for (const [name, formula] of Object.entries(definitions)) {
    declare('definitions', name, parse(`definitions.${name}`, formula));
  }
  const matrix = formulas.potential.map((row, i) =>
    row.map((cell, j) => parse(`potential[${i}][${j}]`, cell)),
  );
  checkHermitian(
    'model.potential',
    graph,
    matrix,
    Object.values(parameters),
    coordinates.length + (bath?.frequency.length ?? 0),
  );
  const [states, entries] = [matrix.length, entriesOf(graph, matrix)];
  const isComplex = lowerTriangle(graph, entries).imaginary.some((id) => id !== graph.zero);
  // A misspelt name in a sweep or in --set makes a new parameter, which would otherwise change nothing unnoticed.
  const used = new Set(graph.reachable([...entries.real, ...entries.imaginary]));
  const unused = Object.keys(parameters).filter((_, k) => !used.has(graph.input('parameter', k)));
  return {
    ...(isComplex
      ? { ...standIn(states, 'has complex elements', graph), complexPotential: entries }
      : { graph, potential: square(states, (i, j) => entries.real[i * states + j]) }),
    scope,
    parameters: Object.values(parameters),
    coordinates,
    mass: Array.isArray(mass) ? mass : coordinates.map(() => mass),
    bath: bath && { frequency: bath.frequency, coupling: bath.coupling },
    warnings: unused.map((name) => `the potential does not depend on the parameter ${name}.`),
  };
}
