import { Graph } from '../expression/graph.js';
import { splinePieces, tabulate, type Curve } from '../expression/spline.js';
import { square } from '../numerics/numbers.js';
import type { Model, Oscillator } from './model.js';

/** A symmetric matrix along one coordinate. */
export interface Curves {
  /** Rising. */
  knots: number[];
  states: number;
  /** Those that are absent are zero. */
  elements: (Curve & { i: number; j: number })[];
  warnings: string[];
}

/** Adds curves to the potential of a model of one coordinate. */
export function withCurves(model: Model, { knots, elements, warnings }: Curves): Model {
  const { graph } = model;
  const potential = model.potential.map((row) => [...row]);
  tabulate(graph, graph.input('coordinate', 0), knots, elements).forEach((id, n) => {
    const { i, j } = elements[n];
    potential[i][j] = potential[j][i] = graph.apply('add', potential[i][j], id);
  });
  return { ...model, potential, warnings, domain: [[knots[0], knots[knots.length - 1]]] };
}

/** The harmonic well at the lowest minimum of a curve, if it has one. */
function oscillatorAtMinimum(knots: readonly number[], curve: Curve, mass: number): Oscillator | undefined {
  const minima = splinePieces(knots, curve).flatMap(([a, b, c, d], i) => {
    const halfCurvature = Math.sqrt(c * c - 3 * b * d);
    const t = c > 0 ? -b / (c + halfCurvature) : (halfCurvature - c) / (3 * d);
    const isInside = Math.abs(t / (knots[i + 1] - knots[i]) - 0.5) < 0.5 + 1e-9;
    return isInside && halfCurvature > 0
      ? [{ x: knots[i] + t, energy: a + t * (b + t * (c + t * d)), halfCurvature }]
      : [];
  });
  const [lowest] = minima.sort((p, q) => p.energy - q.energy);
  return lowest && { centre: [lowest.x], frequency: [Math.sqrt((2 * lowest.halfCurvature) / mass)] };
}

export function tabulatedModel(curves: Curves, mass: number): Model {
  const { knots, states, elements } = curves;
  const graph = new Graph();
  const potential = square(states, () => graph.zero);
  const oscillator = states === 1 ? oscillatorAtMinimum(knots, elements[0], mass) : undefined;
  return withCurves(
    { graph, potential, parameters: [], coordinates: ['x'], mass: [mass], oscillator, warnings: [] },
    curves,
  );
}
