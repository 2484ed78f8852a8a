import { times } from '../numerics/numbers.js';
import type { Graph, NodeId, Operation } from './graph.js';

/** Derivatives by coordinate index. Those that are absent are zero. */
type Gradient = Map<number, NodeId>;

/** A term weight · value of a sum. */
export type Term = readonly [weight: NodeId, value: NodeId];

/** adjoint · ∂node/∂(operand number `which`). */
function pullBack(g: Graph, id: NodeId, which: number, adjoint: NodeId): NodeId {
  const { op, operands } = g.nodes[id];
  const [a, b] = operands;
  const times = (factor: NodeId): NodeId => g.apply('mul', adjoint, factor);
  const over = (divisor: NodeId): NodeId => g.apply('div', adjoint, divisor);
  const minus = (value: NodeId): NodeId => g.apply('neg', value);
  switch (op as Exclude<Operation, 'ifLess'>) {
    case 'add':
      return adjoint;
    case 'sub':
      return which === 0 ? adjoint : minus(adjoint);
    case 'mul':
      return times(which === 0 ? b : a);
    case 'div':
      return which === 0 ? over(b) : minus(g.apply('mul', over(b), id));
    case 'pow':
      return which === 0
        ? times(g.apply('mul', b, g.apply('pow', a, g.apply('sub', b, g.one))))
        : times(g.apply('mul', id, g.apply('log', a)));
    case 'neg':
      return minus(adjoint);
    case 'exp':
      return times(id);
    case 'log':
      return over(a);
    case 'sqrt':
      return over(g.apply('add', id, id));
    case 'sin':
      return times(g.apply('cos', a));
    case 'cos':
      return minus(times(g.apply('sin', a)));
    case 'tanh':
      return times(g.apply('sub', g.one, g.apply('mul', id, id)));
    case 'within':
      return which === 0 ? adjoint : g.zero;
    case 'floor':
    case 'datum':
    case 'eigenvector':
    case 'component':
      return g.zero;
    case 'atan':
      return over(g.apply('add', g.one, g.apply('mul', a, a)));
  }
}

function accumulate(g: Graph, sums: Map<number, NodeId>, key: number, value: NodeId): void {
  sums.set(key, g.apply('add', sums.get(key) ?? g.zero, value));
}

/** One reverse sweep. A conditional is a leaf here: its gradient comes from `conditionals`. */
function sweep(g: Graph, terms: readonly Term[], conditionals: ReadonlyMap<NodeId, Gradient>): Gradient {
  const result: Gradient = new Map();
  const adjoints = new Map<NodeId, NodeId>();
  for (const [weight, value] of terms) accumulate(g, adjoints, value, weight);
  const order = g.reachable([...adjoints.keys()], (id) => conditionals.has(id));
  for (const id of order.filter((id) => g.varies[id]).reverse()) {
    const node = g.nodes[id];
    const adjoint = adjoints.get(id) ?? g.zero;
    if (adjoint === g.zero) continue;
    const branching = conditionals.get(id);
    if (node.op === 'coordinate') accumulate(g, result, node.index, adjoint);
    else if (branching)
      branching.forEach((slope, k) => accumulate(g, result, k, g.apply('mul', adjoint, slope)));
    else {
      node.operands.forEach((operand, which) => {
        if (g.varies[operand]) accumulate(g, adjoints, operand, pullBack(g, id, which, adjoint));
      });
    }
  }
  return result;
}

/**
 * Σ weight · ∇value, by reverse-mode differentiation, so that its cost follows the size of the expressions and not
 * the number of coordinates. Weights count as constants.
 */
export function weightedGradient(g: Graph, terms: readonly Term[], coordinates: number): NodeId[] {
  // Each branch is differentiated alone and the results are chosen between. Passing a zero adjoint into the
  // unused branch would not do: where that branch is undefined, it gives 0 · NaN.
  const conditionals = new Map<NodeId, Gradient>();
  for (const id of g.reachable(terms.map(([, value]) => value))) {
    if (g.nodes[id].op !== 'ifLess') continue;
    const [a, b, ...branches] = g.nodes[id].operands;
    const [then, otherwise] = branches.map((branch) => sweep(g, [[g.one, branch]], conditionals));
    const chosen = (k: number): NodeId =>
      g.apply('ifLess', a, b, then.get(k) ?? g.zero, otherwise.get(k) ?? g.zero);
    conditionals.set(id, new Map([...then.keys(), ...otherwise.keys()].map((k) => [k, chosen(k)])));
  }
  const gradient = sweep(g, terms, conditionals);
  return times(coordinates, (k) => gradient.get(k) ?? g.zero);
}
