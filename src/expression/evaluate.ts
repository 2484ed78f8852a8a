import { eigenvector } from './eigenvector.js';
import type { Graph, InputKind, NodeId } from './graph.js';

export type Inputs = Partial<Record<InputKind, ArrayLike<number>>>;

/**
 * An f64 interpreter for `roots`, for work that is done too seldom to repay generating code. `round` is applied to
 * every value that varies.
 */
export function evaluator(
  graph: Graph,
  roots: readonly NodeId[],
  round?: (value: number) => number,
): (inputs: Inputs) => number[] {
  const order = graph.reachable(roots);
  const values = new Float64Array(graph.nodes.length);
  const vectors = new Map<NodeId, number[]>();
  return (inputs) => {
    for (const id of order) {
      const node = graph.nodes[id];
      if (node.op === 'number') values[id] = node.value;
      else if ('index' in node) values[id] = inputs[node.op]?.[node.index] ?? NaN;
      else {
        const operands = node.operands.map((operand) => values[operand]);
        if (node.op === 'eigenvector') vectors.set(id, eigenvector(...operands));
        else if (node.op === 'component') values[id] = vectors.get(node.operands[0])![operands[1]];
        else values[id] = graph.compute(node.op, operands);
      }
      if (round && graph.varies[id]) values[id] = round(values[id]);
    }
    return roots.map((id) => values[id]);
  };
}
