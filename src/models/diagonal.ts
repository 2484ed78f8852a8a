import type { Graph, NodeId } from '../expression/graph.js';

export interface SplitDiagonal {
  /** A constant, which the host adds back in f64. */
  offset: NodeId;
  /** The varying terms that every state has. */
  common: NodeId;
  /** What is left of each element. */
  rest: NodeId[];
}

/** An expression as a sum: each term with the whole number of times that it is added. */
function termsOf(graph: Graph, root: NodeId): Map<NodeId, number> {
  const isSum = (id: NodeId): boolean => ['add', 'sub', 'neg'].includes(graph.nodes[id].op);
  const terms = new Map([[root, 1]]);
  const sums = graph.reachable([root], (id) => !isSum(id)).filter(isSum);
  for (const id of sums.reverse()) {
    const { op, operands } = graph.nodes[id];
    const times = terms.get(id) ?? 0;
    terms.delete(id);
    operands.forEach((operand, which) => {
      const sign = op === 'neg' || (op === 'sub' && which === 1) ? -1 : 1;
      terms.set(operand, (terms.get(operand) ?? 0) + sign * times);
    });
  }
  return terms;
}

/**
 * V_ii = offset + common + rest_i. Transitions depend on the gaps, and f32 would round those away if they were
 * taken between totals such as −76.40 and −76.39, or with a bath's whole energy on each side.
 */
export function splitDiagonal(graph: Graph, diagonal: readonly NodeId[]): SplitDiagonal {
  const elements = diagonal.map((id) => termsOf(graph, id));
  const sum = (terms: Map<NodeId, number>, wanted: (id: NodeId) => boolean): NodeId => {
    const signed = (sign: number): NodeId =>
      graph.sum(
        [...terms]
          .filter(([id, times]) => sign * times > 0 && wanted(id))
          .map(([id, times]) => graph.apply('mul', graph.number(sign * times), id)),
      );
    return graph.apply('sub', signed(1), signed(-1));
  };
  const isConstant = (id: NodeId): boolean => !graph.varies[id];
  const isShared = (id: NodeId): boolean => elements.every((terms) => terms.get(id) === elements[0].get(id));
  const constants = elements.map((terms) => sum(terms, isConstant));
  // The lowest, so that one very high state does not cost the others their precision.
  const offset = constants.reduce((a, b) => graph.apply('ifLess', a, b, a, b));
  return {
    offset,
    common: sum(elements[0], (id) => !isConstant(id) && isShared(id)),
    rest: elements.map((terms, i) => {
      const own = sum(terms, (id) => !isConstant(id) && !isShared(id));
      return constants[i] === offset
        ? own
        : graph.apply('add', graph.apply('sub', constants[i], offset), own);
    }),
  };
}
