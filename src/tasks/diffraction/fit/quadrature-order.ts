// The order of the Gauss-Hermite rule, chosen and checked against the rule with two more nodes.
import { coefficientFunction, type ForwardModel } from '../../../models/diffraction/coefficients.js';
import type { Structure } from '../../../models/diffraction/geometry.js';
import { whiten, type Likelihood } from '../../../models/diffraction/likelihood.js';
import { nodeCount } from '../../../models/diffraction/quadrature.js';
import { sum } from '../../../numerics/numbers.js';

export const HIGHEST_ORDER = 31;

/** An order is not raised unasked once the rule has this many nodes. */
const ENOUGH_NODES = 1500;

export function uniformOrders({ motions }: Structure, order: number): number[] {
  return motions.map(({ width }) => (width === undefined ? 1 : order));
}

/** For each motion, the length of the change in the whitened coefficients when it is given two more nodes. */
export function quadratureErrors(
  model: ForwardModel,
  whitening: Likelihood['whitening'],
  theta: readonly number[],
): number[] {
  const at = (orders: number[]): Float64Array =>
    whiten(whitening, coefficientFunction({ ...model, orders })(theta));
  const present = at(model.orders);
  return model.structure.motions.map(({ width }, n) => {
    if (width === undefined) return 0;
    const finer = at(model.orders.with(n, model.orders[n] + 2));
    return Math.sqrt(finer.reduce((sum, value, i) => sum + (value - present[i]) ** 2, 0));
  });
}

/** Raises the model's orders until the errors at `theta` add up to no more than `tolerance`, or the rule is too large. */
export function chooseOrders(
  model: ForwardModel,
  whitening: Likelihood['whitening'],
  theta: readonly number[],
  tolerance: number,
): { orders: number[]; error: number } {
  for (let { orders } = model; ;) {
    const errors = quadratureErrors({ ...model, orders }, whitening, theta);
    const total = sum(errors);
    if (!(total > tolerance) || nodeCount(orders) >= ENOUGH_NODES || orders.includes(HIGHEST_ORDER))
      return { orders, error: total };
    const worst = Math.max(...errors);
    orders = orders.map((order, n) => order + Number(errors[n] > worst / 4));
  }
}
