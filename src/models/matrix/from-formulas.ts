// The coefficients of a model that was typed as formulas, if it has any.
import { located } from '../../errors.js';
import { partsOf, type Value } from '../../expression/complex.js';
import type { Graph, NodeId } from '../../expression/graph.js';
import { sizeOf } from '../../numerics/matrix.js';
import { median } from '../../numerics/numbers.js';
import { splitDiagonal } from '../diagonal.js';
import type { Model } from '../model.js';
import { Expander, type Expansion } from './expand.js';
import {
  mapEntries,
  realEntries,
  ZERO,
  type Coefficients,
  type Entries,
  type Polynomial,
} from './polynomial.js';

/** Slopes, and entries of the curvature, are stored with their zeros. This many take 128 MB. */
const MOST_STORED = 2 ** 24;

export function formulasOf({ graph, potential, complexPotential }: Model): Entries<NodeId> {
  return complexPotential ?? realEntries(potential.flat(), graph.zero);
}

export function entriesOf(graph: Graph, matrix: readonly Value[][]): Entries<NodeId> {
  const parts = matrix.flat().map((value) => partsOf(graph, value));
  return { real: parts.map(({ real }) => real), imaginary: parts.map(({ imaginary }) => imaginary) };
}

/** With zeros above the diagonal, where the formulas may differ from their mirrors and are not read. */
export function lowerTriangle(graph: Graph, { real, imaginary }: Entries<NodeId>): Entries<NodeId> {
  const n = sizeOf(real);
  return {
    real: real.map((id, at) => (at % n <= Math.floor(at / n) ? id : graph.zero)),
    imaginary: imaginary.map((id, at) => (at % n < Math.floor(at / n) ? id : graph.zero)),
  };
}

function polynomialOf({ constant, slopes, products }: Expansion, coordinates: number): Polynomial {
  if (constant === 0 && slopes.size + products.size === 0) return ZERO;
  const linear = slopes.size > 0 ? new Float64Array(coordinates) : undefined;
  for (const [k, slope] of slopes) linear![k] = slope;
  const quadratic = [...products]
    .filter(([, value]) => value !== 0)
    .sort(([a], [b]) => a - b)
    .map(([key, value]) => ({ first: Math.floor(key / coordinates), second: key % coordinates, value }));
  return { constant, linear, quadratic };
}

function expandEntries(
  expander: Expander,
  entries: Entries<NodeId>,
  coordinates: number,
): Entries<Polynomial> | undefined {
  const polynomials = new Map<NodeId, Polynomial>();
  let stored = 0;
  for (const id of new Set([...entries.real, ...entries.imaginary])) {
    const expansion = expander.expand(id);
    if (!expansion || (stored += expansion.slopes.size > 0 ? coordinates : 0) > MOST_STORED) return undefined;
    polynomials.set(id, polynomialOf(expansion, coordinates));
  }
  return mapEntries(entries, (id) => polynomials.get(id)!);
}

/** A matrix of formulas about a given centre. */
export function polynomialsOf(
  graph: Graph,
  entries: Entries<NodeId>,
  parameters: readonly number[],
  centre: readonly number[],
): Entries<Polynomial> | undefined {
  const expander = new Expander(graph, [...entries.real, ...entries.imaginary], parameters, centre.length);
  if (!expander.isPolynomial) return undefined;
  expander.centreOn(centre);
  return expandEntries(expander, entries, centre.length);
}

/** The median of each product that most states have, such as the x² of wells that are displaced from each other. */
function sharedProducts(diagonal: readonly Expansion[]): Map<number, number> {
  const found = new Map<number, number[]>();
  for (const { products } of diagonal) {
    for (const [key, value] of products) (found.get(key) ?? found.set(key, []).get(key)!).push(value);
  }
  const shared = [...found].filter(([, values]) => 2 * values.length > diagonal.length);
  return new Map(shared.map(([key, values]) => [key, median(values)]));
}

/** a + factor · b, without what rounding leaves of equal terms. */
function combined(
  a: ReadonlyMap<number, number>,
  factor: number,
  b: ReadonlyMap<number, number>,
): Map<number, number> {
  const result = new Map(a);
  for (const [key, value] of b) {
    const total = (a.get(key) ?? 0) + factor * value;
    if (Math.abs(total) > 4 * Number.EPSILON * Math.abs(value)) result.set(key, total);
    else result.delete(key);
  }
  return result;
}

function curvatureOf(products: ReadonlyMap<number, number>, size: number): Float64Array | undefined {
  const isDense = [...products.keys()].some((key) => key % (size + 1) !== 0);
  if (isDense && size ** 2 > MOST_STORED) return undefined;
  const curvature = new Float64Array(isDense ? size ** 2 : size);
  for (const [key, value] of products) {
    const [k, l] = [Math.floor(key / size), key % size];
    if (k === l) curvature[isDense ? key : k] = 2 * value;
    else curvature[key] = curvature[l * size + k] = value;
  }
  return curvature;
}

function expandedModel(model: Model): Coefficients | undefined {
  const { graph, parameters, oscillator } = model;
  const [states, size] = [model.potential.length, model.coordinates.length];
  const entries = lowerTriangle(graph, formulasOf(model));
  const isOnDiagonal = (at: number): boolean => at % (states + 1) === 0;
  // The well that all states share is multiplied out once.
  const { common, constants, own } = splitDiagonal(
    graph,
    entries.real.filter((_, at) => isOnDiagonal(at)),
  );
  const couplings = { ...entries, real: entries.real.map((id, at) => (isOnDiagonal(at) ? graph.zero : id)) };
  const roots = [common, ...constants, ...own, ...couplings.real, ...couplings.imaginary];
  const expander = new Expander(graph, roots, parameters, size);
  if (!expander.isPolynomial) return undefined;
  const centre = oscillator?.centre ?? expander.typedCentre();
  expander.centreOn(centre);

  const hamiltonian = expandEntries(expander, couplings, size);
  const expansions = [common, ...own].map((id) => expander.expand(id));
  if (!hamiltonian || !expansions.every((expansion) => expansion !== undefined)) return undefined;
  const [well, ...diagonal] = expansions;
  const shared = sharedProducts(diagonal);
  diagonal.forEach((_, i) => {
    const constant = expander.expand(constants[i])!.constant + well.constant + diagonal[i].constant;
    const slopes = combined(diagonal[i].slopes, 1, well.slopes);
    const products = combined(diagonal[i].products, -1, shared);
    hamiltonian.real[i * states + i] = polynomialOf({ constant, slopes, products }, size);
  });
  const curvature = curvatureOf(combined(well.products, 1, shared), size);
  return curvature && { centre, curvature, hamiltonian };
}

/** Of a model without a bath. `undefined` if it is not of the second degree, or is cheaper as formulas. */
export function coefficientsOf(model: Model): Coefficients | undefined {
  return model.coefficients ?? located('model', () => expandedModel(model));
}
