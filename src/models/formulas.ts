import { InputError, located } from '../errors.js';
import { evaluator } from '../expression/evaluate.js';
import { Graph, type NodeId } from '../expression/graph.js';
import { declareName, parseFormula } from '../expression/parse.js';
import { checkLimit } from '../limits.js';
import { rounded, times } from '../numerics/numbers.js';
import type { Formulas, Model } from './model.js';

const PROBES = 512;

/** Probe number `n` of an even spread of points, at distances from 0.1 to 100 bohr in turn. */
function probe(n: number, coordinates: number): number[] {
  const scale = 10 ** ((n % 4) - 1);
  return times(coordinates, (k) => scale * Math.sin((n + 1) * Math.sqrt(2 + k * Math.E)));
}

/** V_ij and V_ji may be written differently, as long as they agree in value. */
function checkSymmetric({ graph, potential, parameters, mass, bath }: Model, i: number, j: number): void {
  if (potential[i][j] === potential[j][i]) return;
  const evaluate = evaluator(graph, [potential[i][j], potential[j][i]]);
  const samples = times(PROBES, (n) => {
    const coordinate = probe(n, mass.length + (bath?.frequency.length ?? 0));
    const [upper, lower] = evaluate({ coordinate, parameter: parameters });
    return { coordinate, upper, lower };
  }).filter(({ upper, lower }) => Number.isFinite(upper) || Number.isFinite(lower));
  // Relative to the pair itself, so that two narrow peaks are told apart by their tails. Where a value has
  // cancelled to nearly nothing, the typical size sets the scale instead.
  const sizes = samples.map(({ upper, lower }) => Math.min(Math.abs(upper), Math.abs(lower)) || 0);
  const typical = sizes.toSorted((a, b) => a - b)[sizes.length >> 1];
  const unequal = samples.find(
    ({ upper, lower }, n) => !(Math.abs(upper - lower) <= 1e-9 * Math.max(sizes[n], typical, 1e-280)),
  );
  if (!unequal) return;

  throw new InputError(
    `model.potential is not symmetric: at [${unequal.coordinate.map((x) => x.toPrecision(3)).join(', ')}], ` +
      `[${i}][${j}] is ${rounded(unequal.upper, 10)} but [${j}][${i}] is ${rounded(unequal.lower, 10)}`,
  );
}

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
  const scope = new Map<string, NodeId>();
  const declare = (section: string, name: string, id: NodeId): void =>
    declareName(scope, `model.${section}`, name, id);
  const parse = (place: string, formula: string | number): NodeId =>
    located(`model.${place}`, () => parseFormula(String(formula), graph, scope));

  coordinates.forEach((name, k) => declare('coordinates', name, graph.input('coordinate', k)));
  bath?.names.forEach((name, g) => declare('bath', name, graph.input('coordinate', coordinates.length + g)));
  Object.keys(parameters).forEach((name, k) => declare('parameters', name, graph.input('parameter', k)));
  for (const [name, formula] of Object.entries(definitions)) {
    declare('definitions', name, parse(`definitions.${name}`, formula));
  }
  const potential = formulas.potential.map((row, i) =>
    row.map((cell, j) => parse(`potential[${i}][${j}]`, cell)),
  );
  // A misspelt name in a sweep or in --set makes a new parameter, which would otherwise change nothing unnoticed.
  const used = new Set(graph.reachable(potential.flat()));
  const unused = Object.keys(parameters).filter((_, k) => !used.has(graph.input('parameter', k)));
  const model: Model = {
    graph,
    potential,
    parameters: Object.values(parameters),
    coordinates,
    mass: Array.isArray(mass) ? mass : coordinates.map(() => mass),
    bath: bath && { frequency: bath.frequency, coupling: bath.coupling },
    warnings: unused.map((name) => `the potential does not depend on the parameter ${name}.`),
  };
  for (let i = 0; i < model.potential.length; i++) {
    for (let j = 0; j < i; j++) checkSymmetric(model, j, i);
  }
  return model;
}
