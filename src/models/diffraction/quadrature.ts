import { eigensystem } from '../../numerics/linear-algebra.js';
import { product, symmetric } from '../../numerics/numbers.js';

export interface QuadratureNode {
  /** In standard deviations, for each dimension. */
  offsets: number[];
  weight: number;
}

/** Gauss-Hermite for the standard normal density, from its Jacobi matrix (the method of Golub and Welsch). */
function gaussHermite(order: number): { offset: number; weight: number }[] {
  const { values, vectors } = eigensystem(
    symmetric(order, (i, j) => (j === i + 1 ? Math.sqrt(j) : 0)).flat(),
  );
  return values.map((offset, n) => ({ offset, weight: vectors[n][0] ** 2 }));
}

/** The product rule for independent normal variables. */
export function quadratureNodes(orders: readonly number[]): QuadratureNode[] {
  return orders.map(gaussHermite).reduce<QuadratureNode[]>(
    (nodes, rule) =>
      nodes.flatMap((node) =>
        rule.map(({ offset, weight }) => ({
          offsets: [...node.offsets, offset],
          weight: node.weight * weight,
        })),
      ),
    [{ offsets: [], weight: 1 }],
  );
}

export function nodeCount(orders: readonly number[]): number {
  return product(orders);
}
