// Rules for integrals over [0, 1], with rising nodes and weights that add up to 1.
import { InputError } from '../../../../errors.js';
import { times } from '../../../../numerics/numbers.js';

export interface Node {
  at: number;
  weight: number;
}

/** The Legendre polynomial of degree n at x, and its slope. */
function legendre(n: number, x: number): [number, number] {
  let [lower, value] = [1, x];
  for (let k = 2; k <= n; k++) [lower, value] = [value, ((2 * k - 1) * x * value - (k - 1) * lower) / k];
  return [value, (n * (x * value - lower)) / (x * x - 1)];
}

function gaussLegendre(n: number, i: number): Node {
  let x = -Math.cos((Math.PI * (i + 0.75)) / (n + 0.5));
  for (let step = 0; step < 8; step++) {
    const [value, slope] = legendre(n, x);
    x -= value / slope;
  }
  return { at: (1 + x) / 2, weight: 1 / ((1 - x * x) * legendre(n, x)[1] ** 2) };
}

function clenshawCurtis(n: number, i: number): Node {
  const intervals = n - 1;
  const angle = (Math.PI * i) / intervals;
  let series = 1;
  for (let k = 1; 2 * k <= intervals; k++)
    series -= ((2 * k === intervals ? 1 : 2) * Math.cos(2 * k * angle)) / (4 * k * k - 1);
  return { at: (1 - Math.cos(angle)) / 2, weight: (series * (isEnd(n, i) ? 0.5 : 1)) / intervals };
}

function isEnd(n: number, i: number): boolean {
  return i === 0 || i === n - 1;
}

/** Each with the fewest nodes that it can have. */
const RULES = {
  'gauss-legendre': [1, gaussLegendre],
  'clenshaw-curtis': [2, clenshawCurtis],
  midpoint: [1, (n, i) => ({ at: (i + 0.5) / n, weight: 1 / n })],
  trapezoid: [2, (n, i) => ({ at: i / (n - 1), weight: (isEnd(n, i) ? 0.5 : 1) / (n - 1) })],
  simpson: [3, (n, i) => ({ at: i / (n - 1), weight: (isEnd(n, i) ? 1 : 2 + 2 * (i % 2)) / (3 * (n - 1)) })],
} satisfies Record<string, [number, (n: number, i: number) => Node]>;

export type Quadrature = keyof typeof RULES;

export const QUADRATURES = Object.keys(RULES) as Quadrature[];

export function quadratureNodes(name: Quadrature, n: number): Node[] {
  const [least, node] = RULES[name];
  if (n < least) throw new InputError(`method.nodes: ${name} needs at least ${least} nodes, not ${n}`);
  if (name === 'simpson' && n % 2 === 0)
    throw new InputError(`method.nodes: simpson needs an odd number of nodes, not ${n}`);
  return times(n, (i) => node(n, i));
}
