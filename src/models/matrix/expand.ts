// Formulas of the second degree at most, multiplied out.
import { constantValues } from '../../expression/code.js';
import { evaluator } from '../../expression/evaluate.js';
import type { Graph, NodeId } from '../../expression/graph.js';
import { median, zeros } from '../../numerics/numbers.js';

/** About a centre. Products are keyed by first · coordinates + second, with first ≤ second. */
export interface Expansion {
  constant: number;
  slopes: Map<number, number>;
  products: Map<number, number>;
}

function addTo(sums: Map<number, number>, key: number, value: number): void {
  if (value !== 0) sums.set(key, (sums.get(key) ?? 0) + value);
}

export class Expander {
  /** Of each node that the roots need. It is above 2 for what is no polynomial. */
  private readonly degree: Uint8Array;
  private readonly order: NodeId[];
  private readonly known = new Map<NodeId, Expansion>();
  private readonly values: Float64Array;
  /** The products that may still be written out. */
  private budget: number;
  readonly isPolynomial: boolean;

  /** The centre is 0 until `centreOn` is called. */
  constructor(
    private readonly graph: Graph,
    roots: readonly NodeId[],
    private readonly parameters: readonly number[],
    private readonly coordinates: number,
  ) {
    this.order = graph.reachable(roots);
    this.degree = new Uint8Array(graph.nodes.length);
    this.values = new Float64Array(graph.nodes.length);
    this.isPolynomial = this.order.every((id) => (this.degree[id] = this.degreeOf(id)) <= 2);
    // The square of a long sum is far cheaper as it was typed.
    this.budget = 10_000 + 20 * this.order.length;
    if (!this.isPolynomial) return;
    // Refuses constants that are undefined.
    constantValues(
      graph,
      this.order.filter((id) => !graph.varies[id]),
      parameters,
    );
    this.centreOn(zeros(coordinates));
  }

  centreOn(centre: readonly number[]): void {
    const values = evaluator(this.graph, this.order)({ coordinate: centre, parameter: this.parameters });
    this.order.forEach((id, n) => (this.values[id] = values[n]));
    this.known.clear();
  }

  /** For each coordinate, a typical a of the squares (x − a)². About 0, f32 could lose a distant well to rounding. */
  typedCentre(): number[] {
    const roots = zeros(this.coordinates).map((): number[] => []);
    for (const id of this.order) {
      const { op, operands } = this.graph.nodes[id];
      if (op !== 'mul' || operands[0] !== operands[1] || this.degree[id] !== 2) continue;
      const { constant, slopes } = this.expand(operands[0])!;
      const [[k, slope] = [0, 0]] = slopes;
      if (slopes.size === 1 && slope !== 0) roots[k].push(0 - constant / slope);
    }
    return roots.map((found) => (found.length > 0 ? median(found) : 0));
  }

  /** `undefined` if it has too many terms. */
  expand(root: NodeId): Expansion | undefined {
    const known = this.known.get(root);
    if (known) return known;
    const { graph, degree, values } = this;
    const expansion: Expansion = { constant: values[root], slopes: new Map(), products: new Map() };
    const isProduct = (id: NodeId): boolean =>
      graph.nodes[id].op === 'mul' && graph.nodes[id].operands.every((operand) => degree[operand] > 0);
    // Factors pass from the root to the leaves, so that a long sum takes time in proportion to its length.
    const factors = new Map([[root, 1]]);
    for (const id of graph.reachable([root], (id) => degree[id] === 0 || isProduct(id)).reverse()) {
      const [node, factor] = [graph.nodes[id], factors.get(id) ?? 0];
      if (degree[id] === 0 || factor === 0) continue;
      const [a, b] = node.operands;
      if (node.op === 'coordinate') addTo(expansion.slopes, node.index, factor);
      else if (isProduct(id)) {
        if (!this.addProduct(expansion, factor, a, b)) return undefined;
      } else if (node.op === 'mul') addTo(factors, degree[a] ? a : b, factor * values[degree[a] ? b : a]);
      else if (node.op === 'div') addTo(factors, a, factor / values[b]);
      else if (node.op === 'neg') addTo(factors, a, -factor);
      else {
        addTo(factors, a, factor);
        addTo(factors, b, node.op === 'sub' ? -factor : factor);
      }
    }
    this.known.set(root, expansion);
    return expansion;
  }

  private addProduct({ slopes, products }: Expansion, factor: number, left: NodeId, right: NodeId): boolean {
    const [a, b] = [this.expand(left)!, this.expand(right)!];
    this.budget -= a.slopes.size * b.slopes.size - 1;
    if (this.budget < 0) return false;
    for (const [k, slope] of b.slopes) addTo(slopes, k, factor * a.constant * slope);
    for (const [k, slope] of a.slopes) {
      addTo(slopes, k, factor * b.constant * slope);
      for (const [l, other] of b.slopes)
        addTo(products, Math.min(k, l) * this.coordinates + Math.max(k, l), factor * slope * other);
    }
    return true;
  }

  private degreeOf(id: NodeId): number {
    const { op, operands } = this.graph.nodes[id];
    if (!this.graph.varies[id]) return 0;
    const [a, b = 0] = operands.map((operand) => this.degree[operand]);
    if (op === 'coordinate') return 1;
    if (op === 'add' || op === 'sub' || op === 'neg') return Math.max(a, b);
    if (op === 'mul') return a + b;
    return op === 'div' && b === 0 ? a : 3;
  }
}
