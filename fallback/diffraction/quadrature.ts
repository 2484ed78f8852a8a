import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

export interface QuadratureNode {
  /** In standard deviations, for each dimension. */
  offsets: number[];
  weight: number;
}

/** Gauss-Hermite for the standard normal density, from its Jacobi matrix (the method of Golub and Welsch). */
function gaussHermite(order: number): { offset: number; weight: number }[] {
  const jacobi = Matrix.zeros(order, order);
  for (let n = 1; n < order; n++) jacobi.set(n, n - 1, Math.sqrt(n)).set(n - 1, n, Math.sqrt(n));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(jacobi);
  return realEigenvalues.map((offset, n) => ({ offset, weight: eigenvectorMatrix.get(0, n) ** 2 }));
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
  return orders.reduce((product, order) => product * order, 1);
}
