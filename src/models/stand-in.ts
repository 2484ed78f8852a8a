import { Graph } from '../expression/graph.js';
import { square } from '../numerics/numbers.js';
import type { Model } from './model.js';

/** A potential of the right size that is nowhere defined. */
export function standIn(
  states: number,
  withoutFormulas: string,
): Pick<Model, 'graph' | 'potential' | 'withoutFormulas'> {
  const graph = new Graph();
  return { graph, potential: square(states, () => graph.number(NaN)), withoutFormulas };
}
