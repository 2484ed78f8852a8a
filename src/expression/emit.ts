// Straight-line code from a graph. It reads coordinates from `x`, weights from `w`, and numbered constants.
import { eigenvectorWgsl } from './eigenvector.js';
import type { Graph, NodeId, Operation } from './graph.js';

type Spelling = (...operands: string[]) => string;

export interface Language {
  declare: string;
  /** Where a computed node is kept, if not in a variable of its own. */
  variable?(id: NodeId): string;
  literal(value: number): string;
  constant(index: number): string;
  operations: Record<Operation, Spelling>;
}

const ARITHMETIC = {
  add: (a, b) => `${a} + ${b}`,
  sub: (a, b) => `${a} - ${b}`,
  mul: (a, b) => `${a} * ${b}`,
  div: (a, b) => `${a} / ${b}`,
  neg: (a) => `-${a}`,
} satisfies Record<string, Spelling>;

function call(name: string): Spelling {
  return (...operands) => `${name}(${operands.join(', ')})`;
}

export const JAVASCRIPT: Language = {
  declare: 'const',
  literal: (value) => `(${value})`,
  constant: (index) => `constants[${index}]`,
  operations: {
    ...ARITHMETIC,
    pow: call('Math.pow'),
    exp: call('Math.exp'),
    log: call('Math.log'),
    sqrt: call('Math.sqrt'),
    sin: call('Math.sin'),
    cos: call('Math.cos'),
    tanh: call('Math.tanh'),
    atan: call('Math.atan'),
    ifLess: (a, b, then, otherwise) => `${a} < ${b} ? ${then} : ${a} >= ${b} ? ${otherwise} : NaN`,
    within: (a, lower, upper) => `${a} >= ${lower} && ${a} <= ${upper} ? ${a} : NaN`,
    floor: call('Math.floor'),
    datum: (index) => `data[${index}] ?? NaN`,
    eigenvector: call('eigenvector'),
    component: (vector, k) => `${vector}[${k}]`,
  },
};

const MATH = 'package::lib::math';

/** Calls into shaders/lib/math.wgsl wherever the built-in function is not accurate enough. */
export const WGSL: Language = {
  declare: 'let',
  literal: (value) => `(${value.toExponential()}f)`,
  constant: (index) => `settings::model_constant(${index}u)`,
  operations: {
    ...ARITHMETIC,
    pow: call(`${MATH}::power`),
    exp: call('exp'),
    log: call('log'),
    sqrt: call('sqrt'),
    sin: call(`${MATH}::sine`),
    cos: call(`${MATH}::cosine`),
    tanh: call(`${MATH}::hyperbolic_tangent`),
    atan: call(`${MATH}::arctangent`),
    ifLess: (a, b, then, otherwise) => `select(${otherwise}, ${then}, ${a} < ${b})`,
    within: call('clamp'),
    floor: call('floor'),
    datum: (index) => `package::ensemble::data::datum(u32(${index}))`,
    eigenvector: (state, ...elements) =>
      `eigenvector_${Math.sqrt(elements.length)}(${state}, array(${elements.join(', ')}))`,
    component: (vector, k) => `${vector}[u32(${k})]`,
  },
};

/** Where each WGSL operation is defined. Outside, a device may return any value, so a NaN cannot be relied on. */
const WGSL_DOMAINS: Partial<Record<Operation, Spelling>> = {
  div: (_, b) => `${b} != 0.0`,
  pow: call(`${MATH}::power_is_defined`),
  exp: (a) => `${a} < 88.0`,
  log: (a) => `${a} > 0.0`,
  sqrt: (a) => `${a} >= 0.0`,
  within: (a, lower, upper) => `(${a} >= ${lower}) & (${a} <= ${upper})`,
};

interface Computed {
  id: NodeId;
  op: Operation;
  operands: NodeId[];
}

/** Writes code for parts of one graph, and lists the constants that the code expects. */
export class Emitter {
  /**
   * The largest subexpressions that depend on parameters alone. The host computes them in f64, so a sweep over
   * parameters needs no new code.
   */
  readonly constants: NodeId[];
  private readonly constantIndex: Map<NodeId, number>;

  constructor(
    private readonly graph: Graph,
    outputs: readonly NodeId[],
  ) {
    this.constants = this.needed(outputs).filter((id) => !graph.varies[id] && !this.isInline(id));
    this.constantIndex = new Map(this.constants.map((id, index) => [id, index]));
  }

  /** How `language` refers to a node, once `statements` has defined it. */
  name(id: NodeId, language: Language): string {
    const node = this.graph.nodes[id];
    const constant = this.constantIndex.get(id);
    if (constant !== undefined) return language.constant(constant);
    if (node.op === 'number') return language.literal(node.value);
    if ('index' in node) return `${node.op === 'coordinate' ? 'x' : 'w'}[${node.index}]`;
    return language.variable?.(id) ?? `t${id}`;
  }

  /** Defines `outputs`, given that the nodes in `known` are defined already. */
  statements(
    outputs: readonly NodeId[],
    language: Language,
    known: ReadonlySet<NodeId> = new Set(),
  ): string[] {
    return this.computed(outputs, known).map(({ id, op, operands }) => {
      const names = operands.map((operand) => this.name(operand, language));
      return `${language.declare} ${this.name(id, language)} = ${language.operations[op](...names)};`;
    });
  }

  /** WGSL to follow `statements`: it sets `defined` to whether each operation that `outputs` used was in its domain. */
  domainCheck(outputs: readonly NodeId[], language = WGSL): string[] {
    const lines: string[] = [];
    const checked = new Set<NodeId>();
    const flag = (id: NodeId): string => (checked.has(id) ? `ok${id}` : 'true');
    const all = (conditions: string[]): string =>
      conditions
        .filter((condition) => condition !== 'true')
        .map((condition) => `(${condition})`)
        .join(' & ') || 'true';
    for (const { id, op, operands } of this.computed(outputs)) {
      const names = operands.map((operand) => this.name(operand, language));
      const flags = operands.map(flag);
      if (op === 'ifLess' && flags[2] !== flags[3]) {
        flags.push(WGSL.operations.ifLess(names[0], names[1], ...flags.splice(2)));
      }
      const condition = all([...flags, WGSL_DOMAINS[op]?.(...names) ?? 'true']);
      if (condition === 'true') continue;
      lines.push(`let ok${id} = ${condition};`);
      checked.add(id);
    }
    const flags = [...new Set(outputs)].filter((id) => checked.has(id)).map(flag);
    return [...lines, 'var defined = true;', ...flags.map((name) => `defined &= ${name};`)];
  }

  /** The WGSL functions that `statements` calls, beside those of the library. */
  functions(outputs: readonly NodeId[]): string[] {
    const solved = this.computed(outputs).filter(({ op }) => op === 'eigenvector');
    return [...new Set(solved.map(({ operands }) => Math.sqrt(operands.length - 1)))].map(eigenvectorWgsl);
  }

  /** The values on the way to `first` that `second` needs too. */
  shared(first: readonly NodeId[], second: readonly NodeId[]): NodeId[] {
    const known = new Set(this.computed(first).map(({ id }) => id));
    return this.needed(second, known).filter((id) => known.has(id));
  }

  private needed(outputs: readonly NodeId[], known?: ReadonlySet<NodeId>): NodeId[] {
    return this.graph.reachable(outputs, (id) => !this.graph.varies[id] || known?.has(id) === true);
  }

  private computed(outputs: readonly NodeId[], known?: ReadonlySet<NodeId>): Computed[] {
    return this.needed(outputs, known).flatMap((id) => {
      const node = this.graph.nodes[id];
      const given = !this.graph.varies[id] || known?.has(id);
      return given || node.op === 'number' || 'index' in node ? [] : [{ id, ...node }];
    });
  }

  /** A number that f32 cannot hold would fail to compile. As a constant, its range is checked on the host. */
  private isInline(id: NodeId): boolean {
    const size = Math.abs(this.graph.literal(id) ?? NaN);
    return size === 0 || (size > 1e-30 && size < 1e30);
  }
}
