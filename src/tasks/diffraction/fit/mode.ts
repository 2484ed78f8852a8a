// The mode: the best rigid geometries, then their widths, with the quadrature that those need.
import { comparisonFunction } from '../../../models/diffraction/likelihood.js';
import { invertPositiveDefinite } from '../matrices.js';
import type { Parameter } from '../molecule/prior.js';
import type { RandomSequence } from '../random.js';
import {
  COARSE_TOLERANCE,
  descend,
  FINE_TOLERANCE,
  leastSquaresProblem,
  rankBasins,
  type Basin,
  type Search,
} from './basins.js';
import { normalEquations, type LeastSquares } from './least-squares.js';
import { chooseOrders, uniformOrders } from './quadrature-order.js';
import { clampToBounds, searchRigidGeometries } from './starts.js';

/** The widths with which rigid minima are started again, and how many of those minima are. */
const TRIAL_WIDTHS = [0.02, 0.1];
const WIDENED_BASINS = 4;
/** How far the quadrature may move the whitened coefficients. No parameter moves by more standard deviations. */
const QUADRATURE_TOLERANCE = 0.05;

async function fitWidths(search: Search, basins: readonly Basin[], orders: number[]): Promise<Basin[]> {
  const problem = leastSquaresProblem(search, orders);
  const minima: Basin[] = [];
  for (const basin of basins.slice(0, WIDENED_BASINS)) {
    for (const [trial, width] of TRIAL_WIDTHS.entries()) {
      const theta = search.prior.parameters.map((one, n) =>
        clampToBounds(one, one.isWidth ? width : basin.theta[n]),
      );
      minima.push(
        await descend(search, problem, { theta, starts: trial === 0 ? basin.starts : 0 }, COARSE_TOLERANCE),
      );
    }
  }
  return rankBasins(search, problem, minima);
}

/** `theta` with each width as large as the posterior will make it: three standard deviations up, in its square. */
function widestParameters(
  problem: LeastSquares,
  parameters: readonly Parameter[],
  theta: readonly number[],
): number[] {
  const at = theta.map((value, n) => (parameters[n].isWidth ? Math.max(value, 0.01) : value));
  // The prior stands in where the data say nothing.
  const covariance = invertPositiveDefinite(
    normalEquations(problem, at).curvature.map((row, n) =>
      row.with(n, row[n] * (1 + 1e-9) + (parameters[n].upper - parameters[n].lower) ** -2),
    ),
  );
  return parameters.map(({ isWidth, upper }, n) =>
    isWidth
      ? Math.min(upper, Math.sqrt(theta[n] ** 2 + 3 * 2 * at[n] * Math.sqrt(covariance?.[n][n] ?? Infinity)))
      : theta[n],
  );
}

/** The mode depends on the rule, and the rule on the mode. */
async function neededOrders(search: Search, basin: Basin, orders: number[]): Promise<number[]> {
  const { likelihood, prior } = search;
  const problem = leastSquaresProblem(search, orders);
  const better = await descend(search, problem, basin, COARSE_TOLERANCE);
  const model = { ...likelihood.model, orders };
  const { scale } = comparisonFunction({ ...likelihood, model })(better.theta);
  const wide = widestParameters(problem, prior.parameters, better.theta);
  const { orders: needed } = chooseOrders(
    model,
    likelihood.whitening,
    wide,
    QUADRATURE_TOLERANCE / Math.abs(scale),
  );
  return needed === orders ? orders : neededOrders(search, better, needed);
}

/** Descends exactly in each basin that might be the best, or rival it. */
export async function refineBasins(
  search: Search,
  basins: readonly Basin[],
  orders: number[],
): Promise<Basin[]> {
  const problem = leastSquaresProblem(search, orders);
  const minima: Basin[] = [];
  for (const basin of basins.filter(({ chiSquare }) => chiSquare <= 1.5 * basins[0].chiSquare + 100))
    minima.push(await descend(search, problem, basin, FINE_TOLERANCE));
  return rankBasins(search, problem, minima);
}

/** The basins, best first, and the quadrature that the best one needs unless `order` is given. */
export async function findModes(
  search: Search,
  { starts, order, random }: { starts: number; order?: number; random: RandomSequence },
): Promise<{ basins: Basin[]; orders: number[] }> {
  const { structure } = search.likelihood.model;
  let basins = await searchRigidGeometries(search, starts, random);
  let orders = uniformOrders(structure, 2);
  if (search.prior.parameters.some(({ isWidth }) => isWidth)) {
    basins = await fitWidths(search, basins, orders);
    orders =
      order === undefined ? await neededOrders(search, basins[0], orders) : uniformOrders(structure, order);
  }
  return { basins: await refineBasins(search, basins, orders), orders };
}
