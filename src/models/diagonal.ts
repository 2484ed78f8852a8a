import type { Graph, NodeId } from '../expression/graph.js';

export interface SplitDiagonal {
  /** A constant, which the host adds back in f64. */
  offset: NodeId;
  /** The varying terms that every state has. */
  common: NodeId;
  /** What is left of each element. */
  rest: NodeId[];
  /** The constant terms of each element, and the varying ones that are not common. */
  constants: NodeId[];
  own: NodeId[];
}

/** For each node: whether it is a varying sum, or a constant multiple of one. */
function findSums({ nodes, varies }: Graph): boolean[] {
  const isSum: boolean[] = [];
  nodes.forEach(({ op, operands: [a, b] }, id) => {
    const scales = (sum: NodeId, factor: NodeId): boolean => isSum[sum] && !varies[factor];
    const multiple = op === 'mul' ? scales(a, b) || scales(b, a) : op === 'div' && scales(a, b);
    isSum.push(varies[id] && (multiple || op === 'add' || op === 'sub' || op === 'neg'));
  });
  return isSum;
}

/** An expression as a sum: each term with its constant factor. */
function termsOf(graph: Graph, isSum: readonly boolean[], root: NodeId): Map<NodeId, NodeId> {
  const terms = new Map([[root, graph.one]]);
  const add = (id: NodeId, factor: NodeId): void =>
    void terms.set(id, graph.apply('add', terms.get(id) ?? graph.zero, factor));
  for (const id of graph.reachable([root], (id) => !isSum[id]).reverse()) {
    const factor = terms.get(id);
    if (factor === undefined || !isSum[id]) continue;
    terms.delete(id);
    const { op, operands } = graph.nodes[id];
    if (op === 'mul' || op === 'div') {
      const [sum, constant] = isSum[operands[0]] ? operands : operands.toReversed();
      add(sum, graph.apply(op, factor, constant));
    } else {
      const subtracts = (which: number): boolean => op === 'neg' || (op === 'sub' && which === 1);
      operands.forEach((operand, which) =>
        add(operand, subtracts(which) ? graph.apply('neg', factor) : factor),
      );
    }
  }
  return terms;
}

/**
 * V_ii = offset + common + rest_i. Transitions depend on the gaps, and f32 would round those away if they were
 * taken between totals such as −76.40 and −76.39, or with a bath's whole energy on each side.
 */
export function splitDiagonal(graph: Graph, diagonal: readonly NodeId[]): SplitDiagonal {
  const isSum = findSums(graph);
  const elements = diagonal.map((id) => termsOf(graph, isSum, id));
  const sum = (terms: Map<NodeId, NodeId>, wanted: (id: NodeId) => boolean): NodeId =>
    graph.sum([...terms].filter(([id]) => wanted(id)).map(([id, factor]) => graph.apply('mul', factor, id)));
  const isConstant = (id: NodeId): boolean => !graph.varies[id];
  const shared = new Set(
    [...elements[0]].flatMap(([id, factor]) =>
      elements.every((terms) => terms.get(id) === factor) ? [id] : [],
    ),
  );
  const isShared = (id: NodeId): boolean => shared.has(id);
  const constants = elements.map((terms) => sum(terms, isConstant));
  // The lowest, so that one very high state does not cost the others their precision.
  const offset = constants.reduce((a, b) => graph.apply('ifLess', a, b, a, b));
  const common = sum(elements[0], (id) => !isConstant(id) && isShared(id));
  const own: NodeId[] = [];
  const rest = elements.map((terms, i) => {
    own.push(sum(terms, (id) => !isConstant(id) && !isShared(id)));
    return constants[i] === offset
      ? own[i]
      : graph.apply('add', graph.apply('sub', constants[i], offset), own[i]);
  });
  return { offset, common, rest, constants, own };
}
