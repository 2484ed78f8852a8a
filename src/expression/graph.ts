import { InputError } from '../errors.js';

/** A node's place in its graph. Operands always come before the nodes that use them. */
export type NodeId = number;

export type InputKind = 'coordinate' | 'parameter' | 'weight';

/** What each operation computes. Everything else that a formula may use is composed from these. */
const OPERATIONS = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
  pow: Math.pow,
  neg: (a: number): number => -a,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  sin: Math.sin,
  cos: Math.cos,
  tanh: Math.tanh,
  atan: Math.atan,
  // A comparison with an undefined side is undefined too.
  ifLess: (a: number, b: number, then: number, otherwise: number): number =>
    a < b ? then : a >= b ? otherwise : NaN,
  /** `a`, which is undefined outside the bounds. */
  within: (a: number, lower: number, upper: number): number => (a >= lower && a <= upper ? a : NaN),
  floor: Math.floor,
} satisfies Record<string, (...operands: number[]) => number>;

/** `datum` reads the graph's `data` at an index. */
export type ScalarOperation = keyof typeof OPERATIONS | 'datum';

/** `eigenvector(n, …elements)` is that of a symmetric matrix, by rising eigenvalue. Only `component(vector, k)` reads it. */
export type Operation = ScalarOperation | 'eigenvector' | 'component';

export type Node =
  | { op: 'number'; value: number; operands: [] }
  | { op: InputKind; index: number; operands: [] }
  | { op: Operation; operands: NodeId[] };

const LARGEST_EXPANDED_POWER = 64;
/** Each takes some hundred bytes, and as much again as code. */
const MOST_NODES = 2_000_000;

/**
 * Expressions with every common subexpression stored once. A graph holds numbers and indices but no names, which
 * is why no user text can reach generated code.
 */
export class Graph {
  readonly nodes: Node[] = [];
  /** Per node: whether it depends on anything but numbers and parameters. */
  readonly varies: boolean[] = [];
  /** The numbers of its tables. */
  readonly data: number[] = [];
  private readonly ids = new Map<string, NodeId>();
  readonly zero = this.number(0);
  readonly one = this.number(1);

  number(value: number): NodeId {
    return this.intern(`${value}`, { op: 'number', value, operands: [] }, false);
  }

  input(kind: InputKind, index: number): NodeId {
    return this.intern(`${kind} ${index}`, { op: kind, index, operands: [] }, kind !== 'parameter');
  }

  apply(op: Operation, ...operands: NodeId[]): NodeId {
    const values = operands.map((id) => this.literal(id));
    const isScalar = op !== 'eigenvector' && op !== 'component';
    if (isScalar && values.every((value) => value !== undefined))
      return this.number(this.compute(op, values));
    if (op === 'add' || op === 'mul') operands.sort((a, b) => a - b);
    const varies = operands.some((id) => this.varies[id]);
    return this.simplify(op, operands) ?? this.intern(`${op} ${operands.join()}`, { op, operands }, varies);
  }

  compute(op: ScalarOperation, operands: number[]): number {
    if (op === 'datum') return this.data[operands[0]] ?? NaN;
    const operation: (...values: number[]) => number = OPERATIONS[op];
    return operation(...operands);
  }

  /** `roots` with each coordinate replaced by the expression at its index. */
  substitute(roots: readonly NodeId[], coordinates: readonly NodeId[]): NodeId[] {
    const replaced = new Map<NodeId, NodeId>();
    const now = (id: NodeId): NodeId => replaced.get(id) ?? id;
    for (const id of this.reachable(roots)) {
      const node = this.nodes[id];
      if (node.op === 'coordinate') replaced.set(id, coordinates[node.index]);
      else if (node.op !== 'number' && !('index' in node))
        replaced.set(id, this.apply(node.op, ...node.operands.map(now)));
    }
    return roots.map(now);
  }

  /** Adds in pairs, which keeps rounding errors and dependency chains short. */
  sum(terms: readonly NodeId[]): NodeId {
    if (terms.length <= 1) return terms[0] ?? this.zero;
    const half = terms.length >> 1;
    return this.apply('add', this.sum(terms.slice(0, half)), this.sum(terms.slice(half)));
  }

  /** The nodes that `roots` need, operands first. The search does not look inside nodes that are `opaque`. */
  reachable(roots: readonly NodeId[], opaque: (id: NodeId) => boolean = () => false): NodeId[] {
    const found = new Set(roots);
    for (const id of found) {
      if (!opaque(id)) for (const operand of this.nodes[id].operands) found.add(operand);
    }
    return [...found].sort((a, b) => a - b);
  }

  literal(id: NodeId): number | undefined {
    const node = this.nodes[id];
    return node.op === 'number' ? node.value : undefined;
  }

  private intern(key: string, node: Node, varies: boolean): NodeId {
    let id = this.ids.get(key);
    if (id === undefined) {
      if (this.nodes.length === MOST_NODES)
        throw new InputError(
          `too many operations in the formulas and their gradients; the limit is ${MOST_NODES}`,
        );
      id = this.nodes.push(node) - 1;
      this.varies.push(varies);
      this.ids.set(key, id);
    }
    return id;
  }

  private simplify(op: Operation, [a, b, then, otherwise]: NodeId[]): NodeId | undefined {
    const { zero, one } = this;
    switch (op) {
      case 'add':
        return a === zero ? b : undefined;
      case 'sub':
        return b === zero ? a : a === zero ? this.apply('neg', b) : undefined;
      case 'mul':
        return a === zero ? zero : a === one ? b : undefined;
      case 'div':
        return b === one ? a : undefined;
      case 'neg':
        return this.nodes[a].op === 'neg' ? this.nodes[a].operands[0] : undefined;
      case 'pow':
        return this.expandPower(a, this.literal(b));
      case 'ifLess':
        return then === otherwise ? then : undefined;
      default:
        return undefined;
    }
  }

  /** Products are faster than `pow`, and on a device far more accurate. */
  private expandPower(base: NodeId, exponent: number | undefined): NodeId | undefined {
    if (exponent === 0.5) return this.apply('sqrt', base);
    if (exponent === undefined || !Number.isInteger(exponent)) return undefined;
    if (Math.abs(exponent) > LARGEST_EXPANDED_POWER) return undefined;
    if (exponent === 0) return this.one;
    if (exponent < 0) return this.apply('pow', this.apply('div', this.one, base), this.number(-exponent));
    const root = this.apply('pow', base, this.number(exponent >> 1));
    return this.apply('mul', this.apply('mul', root, root), exponent % 2 ? base : this.one);
  }
}
