import type { Graph, NodeId } from './graph.js';

/** A function at rising knots. Without `slopes`, it is a not-a-knot cubic spline, which needs four knots. */
export interface Curve {
  values: readonly number[];
  slopes?: readonly number[];
}

/** Solves a tridiagonal system, whose rows are [below, diagonal, above, right side]. */
function solveTridiagonal(rows: number[][]): number[] {
  for (let i = 1; i < rows.length; i++) {
    const factor = rows[i][0] / rows[i - 1][1];
    rows[i][1] -= factor * rows[i - 1][2];
    rows[i][3] -= factor * rows[i - 1][3];
  }
  const solution = rows.map(() => 0);
  for (let i = rows.length - 1; i >= 0; i--)
    solution[i] = (rows[i][3] - rows[i][2] * (solution[i + 1] ?? 0)) / rows[i][1];
  return solution;
}

function notAKnotSlopes(widths: readonly number[], chords: readonly number[]): number[] {
  // The third derivative is continuous between the outer piece and the inner one.
  const end = (outer: number, inner: number): number[] => {
    const [h, k] = [widths[outer], widths[inner]];
    return [k, h + k, ((3 * h + 2 * k) * k * chords[outer] + h * h * chords[inner]) / (h + k)];
  };
  const [first, last] = [end(0, 1), end(widths.length - 1, widths.length - 2)];
  const inside = widths.slice(1).map((k, i) => {
    const h = widths[i];
    return [k, 2 * (h + k), h, 3 * (k * chords[i] + h * chords[i + 1])];
  });
  return solveTridiagonal([[0, ...first], ...inside, [last[1], last[0], 0, last[2]]]);
}

/** For each interval, the coefficients of 1, t, t² and t³, where t counts from its first knot. */
export function splinePieces(knots: readonly number[], { values, slopes: given }: Curve): number[][] {
  const widths = knots.slice(1).map((x, i) => x - knots[i]);
  const chords = widths.map((h, i) => (values[i + 1] - values[i]) / h);
  const slopes = given ?? notAKnotSlopes(widths, chords);
  return widths.map((h, i) => {
    const excess = slopes[i] + slopes[i + 1] - 2 * chords[i];
    return [values[i], slopes[i], (chords[i] - slopes[i] - excess) / h, excess / (h * h)];
  });
}

/** The not-a-knot cubic spline through four points or more, whose x rise. */
export function cubicSpline(x: number[], values: number[]): (at: number) => number {
  const pieces = splinePieces(x, { values });
  return (at) => {
    let [low, high] = [0, x.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (x[middle] > at) high = middle;
      else low = middle;
    }
    return pieces[low].reduceRight((sum, coefficient) => sum * (at - x[low]) + coefficient);
  };
}

/** The number of the interval that holds `x`. */
function intervalOf(
  g: Graph,
  x: NodeId,
  knots: readonly number[],
  knotAt: (interval: NodeId) => NodeId,
): NodeId {
  const last = knots.length - 2;
  const capped = (interval: NodeId): NodeId =>
    g.apply('ifLess', interval, g.number(last), interval, g.number(last));
  const spacing = (knots[last + 1] - knots[0]) / (last + 1);
  if (knots.every((knot, i) => Math.abs(knot - knots[0] - i * spacing) < 1e-6 * spacing)) {
    return capped(g.apply('floor', g.apply('div', g.apply('sub', x, g.number(knots[0])), g.number(spacing))));
  }
  let interval = g.zero;
  for (let step = 2 ** Math.floor(Math.log2(last)); step >= 1; step /= 2) {
    const further = capped(g.apply('add', interval, g.number(step)));
    interval = g.apply('ifLess', x, knotAt(further), interval, further);
  }
  return interval;
}

/** The value nearest to 0 that a curve takes. Kept out of the table, a total energy costs f32 no precision. */
function baseOf({ values }: Curve): number {
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return Math.max(least, Math.min(0, most));
}

/** Adds piecewise cubics of `argument` to a graph and its data. Outside the knots, they are undefined. */
export function tabulate(
  g: Graph,
  argument: NodeId,
  knots: readonly number[],
  curves: readonly Curve[],
): NodeId[] {
  const [start, record] = [g.data.length, 1 + 4 * curves.length];
  const bases = curves.map(baseOf);
  const pieces = curves.map((curve) => splinePieces(knots, curve));
  knots.slice(0, -1).forEach((knot, i) => {
    g.data.push(knot);
    pieces.forEach(({ [i]: [value, ...rest] }, c) => g.data.push(value - bases[c], ...rest));
  });
  const field = (interval: NodeId, k: number): NodeId =>
    g.apply('datum', g.apply('add', g.apply('mul', interval, g.number(record)), g.number(start + k)));
  const x = g.apply('within', argument, g.number(knots[0]), g.number(knots[knots.length - 1]));
  const interval = intervalOf(g, x, knots, (candidate) => field(candidate, 0));
  const t = g.apply('sub', x, field(interval, 0));
  return bases.map((base, c) => {
    const coefficients = [4, 3, 2, 1].map((k) => field(interval, 4 * c + k));
    return g.apply(
      'add',
      g.number(base),
      coefficients.reduce((sum, next) => g.apply('add', g.apply('mul', sum, t), next)),
    );
  });
}
