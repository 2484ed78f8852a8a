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

function conditionsIn(graph: Graph, terms: Map<NodeId, NodeId>): NodeId[] {
  return [...terms.keys()].filter((id) => graph.varies[id] && graph.nodes[id].op === 'ifLess');
}

/** The same sums, with the constant that the branches of a condition have taken out in front of it. */
function withConstantsLifted(graph: Graph, roots: readonly NodeId[]): readonly NodeId[] {
  const isSum = findSums(graph);
  const terms = new Map<NodeId, Map<NodeId, NodeId>>();
  const wanted = new Set(roots);
  const conditions = new Set<NodeId>();
  for (const id of wanted) {
    terms.set(id, termsOf(graph, isSum, id));
    for (const condition of conditionsIn(graph, terms.get(id)!)) {
      conditions.add(condition);
      for (const branch of graph.nodes[condition].operands.slice(2)) wanted.add(branch);
    }
  }
  const lifted = new Map<NodeId, [constant: NodeId, rest: NodeId]>();
  const partsOf = (root: NodeId): [constant: NodeId, rest: NodeId] => {
    const [constant, rest] = [0, 1].map((part) =>
      graph.sum(
        [...terms.get(root)!].map(([id, factor]) => {
          const parts = lifted.get(id) ?? (graph.varies[id] ? [graph.zero, id] : [id, graph.zero]);
          return graph.apply('mul', factor, parts[part]);
        }),
      ),
    );
    return [constant, rest];
  };
  const size = (id: NodeId): NodeId => graph.apply('ifLess', id, graph.zero, graph.apply('neg', id), id);
  for (const id of [...conditions].sort((a, b) => a - b)) {
    const [a, b, ...branches] = graph.nodes[id].operands;
    const parts = branches.map(partsOf);
    const [first, second] = parts.map(([constant]) => constant);
    if (first === graph.zero || second === graph.zero) continue;
    // The smaller, so that a high wall does not cost the other branch its precision.
    const constant = graph.apply('ifLess', size(first), size(second), first, second);
    const less = parts.map(([own, rest]) =>
      own === constant ? rest : graph.apply('add', graph.apply('sub', own, constant), rest),
    );
    // min and max compare the branches themselves.
    const sides = [a, b].every((side) => branches.includes(side))
      ? [a, b].map((side) => less[branches.indexOf(side)])
      : [a, b];
    lifted.set(id, [constant, graph.apply('ifLess', ...sides, ...less)]);
  }
  const isChanged = (root: NodeId): boolean => [...terms.get(root)!.keys()].some((id) => lifted.has(id));
  return roots.map((root) => (isChanged(root) ? graph.apply('add', ...partsOf(root)) : root));
}

/**
 * V_ii = offset + common + rest_i. Transitions depend on the gaps, and f32 would round those away if they were
 * taken between totals such as −76.40 and −76.39, or with a bath's whole energy on each side.
 */
export function splitDiagonal(graph: Graph, diagonal: readonly NodeId[]): SplitDiagonal {
  const hasConditions = graph.nodes.some(({ op }, id) => op === 'ifLess' && graph.varies[id]);
  const sums = hasConditions ? withConstantsLifted(graph, diagonal) : diagonal;
  const isSum = findSums(graph);
  const elements = sums.map((id) => termsOf(graph, isSum, id));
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
