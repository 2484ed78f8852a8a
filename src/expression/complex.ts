// Complex values as pairs of real nodes, so that gradients and code need know nothing of them.
import type { Graph, NodeId } from './graph.js';

export interface Complex {
  real: NodeId;
  imaginary: NodeId;
}

/** A real value is a plain node. */
export type Value = NodeId | Complex;

export function isComplex(value: Value): value is Complex {
  return typeof value !== 'number';
}

export function partsOf(g: Graph, value: Value): Complex {
  return isComplex(value) ? value : { real: value, imaginary: g.zero };
}

export function fromParts(g: Graph, real: NodeId, imaginary: NodeId): Value {
  return imaginary === g.zero ? real : { real, imaginary };
}

export function conjugate(g: Graph, value: Value): Value {
  return isComplex(value) ? { real: value.real, imaginary: g.apply('neg', value.imaginary) } : value;
}

export function negated(g: Graph, value: Value): Value {
  if (!isComplex(value)) return g.apply('neg', value);
  return { real: g.apply('neg', value.real), imaginary: g.apply('neg', value.imaginary) };
}

export function arithmetic(g: Graph, op: 'add' | 'sub' | 'mul' | 'div', left: Value, right: Value): Value {
  if (!isComplex(left) && !isComplex(right)) return g.apply(op, left, right);
  const [a, b] = [partsOf(g, left), partsOf(g, right)];
  const times = (x: NodeId, y: NodeId): NodeId => g.apply('mul', x, y);
  switch (op) {
    case 'add':
    case 'sub':
      return fromParts(g, g.apply(op, a.real, b.real), g.apply(op, a.imaginary, b.imaginary));
    case 'mul':
      return fromParts(
        g,
        g.apply('sub', times(a.real, b.real), times(a.imaginary, b.imaginary)),
        g.apply('add', times(a.real, b.imaginary), times(a.imaginary, b.real)),
      );
    case 'div': {
      const divisor = isComplex(right)
        ? g.apply('add', times(b.real, b.real), times(b.imaginary, b.imaginary))
        : right;
      const { real, imaginary } = isComplex(right) ? partsOf(g, arithmetic(g, 'mul', a, conjugate(g, b))) : a;
      const over = (part: NodeId): NodeId => (part === g.zero ? part : g.apply('div', part, divisor));
      return fromParts(g, over(real), over(imaginary));
    }
  }
}

export function wholePower(g: Graph, base: Value, exponent: number): Value {
  if (exponent === 0) return g.one;
  if (exponent < 0) return wholePower(g, arithmetic(g, 'div', g.one, base), -exponent);
  const root = wholePower(g, base, Math.floor(exponent / 2));
  return arithmetic(g, 'mul', arithmetic(g, 'mul', root, root), exponent % 2 ? base : g.one);
}

export function exponential(g: Graph, { real, imaginary }: Complex): Value {
  const [cos, sin] = (['cos', 'sin'] as const).map((op) =>
    g.apply('mul', g.apply('exp', real), g.apply(op, imaginary)),
  );
  return fromParts(g, cos, sin);
}
