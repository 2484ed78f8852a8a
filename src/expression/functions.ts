import type { Graph, NodeId, Operation } from './graph.js';

export type Functions = ReadonlyMap<string, FormulaFunction>;

export interface FormulaFunction {
  arity: number;
  /** It may take one argument more. */
  hasOptional?: boolean;
  build(graph: Graph, ...operands: NodeId[]): NodeId;
}

function unary(build: (graph: Graph, a: NodeId) => NodeId): FormulaFunction {
  return { arity: 1, build };
}

function primitive(op: Operation): FormulaFunction {
  return unary((g, a) => g.apply(op, a));
}

function abs(g: Graph, a: NodeId): NodeId {
  return g.apply('ifLess', a, g.zero, g.apply('neg', a), a);
}

function cosh(g: Graph, a: NodeId): NodeId {
  return g.apply('mul', g.number(0.5), g.apply('add', g.apply('exp', a), g.apply('exp', g.apply('neg', a))));
}

/** The functions that a formula may call. */
export const FUNCTIONS: Functions = new Map(
  Object.entries<FormulaFunction>({
    exp: primitive('exp'),
    log: primitive('log'),
    sqrt: primitive('sqrt'),
    sin: primitive('sin'),
    cos: primitive('cos'),
    tan: unary((g, a) => g.apply('div', g.apply('sin', a), g.apply('cos', a))),
    atan: primitive('atan'),
    // A difference of exponentials would cancel near 0.
    sinh: unary((g, a) => g.apply('mul', g.apply('tanh', a), cosh(g, a))),
    cosh: unary(cosh),
    tanh: primitive('tanh'),
    // Written with exp(-|a|), which cannot overflow as 1 / cosh(a) does.
    sech: unary((g, a) => {
      const decay = g.apply('exp', g.apply('neg', abs(g, a)));
      return g.apply(
        'div',
        g.apply('add', decay, decay),
        g.apply('add', g.one, g.apply('mul', decay, decay)),
      );
    }),
    abs: unary(abs),
    // sign(0) is 1, the side that abs takes, so that sign(x) * f(abs(x)) has its true slope at 0.
    sign: unary((g, a) => g.apply('ifLess', a, g.zero, g.number(-1), g.one)),
    min: { arity: 2, build: (g, a, b) => g.apply('ifLess', a, b, a, b) },
    max: { arity: 2, build: (g, a, b) => g.apply('ifLess', a, b, b, a) },
    pow: { arity: 2, build: (g, a, b) => g.apply('pow', a, b) },
  }),
);
