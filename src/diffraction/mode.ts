// The search for the mode. The likelihood oscillates with every distance, so it has side minima.
import { comparisonOf, sumOfProducts } from '../../fallback/diffraction/likelihood.js';
import type { Likelihood } from '../../fallback/diffraction/types.js';
import type { Draws } from './draws.js';
import { linearised, minimised, type LeastSquares, type Minimum } from './least-squares.js';
import { inverted } from './matrices.js';
import { chooseOrders, uniformOrders } from './order.js';
import { inOrder, type Parameter, type Prior } from './parameters.js';

export interface Basin extends Minimum {
  /** How many starts ended in it. */
  starts: number;
}

export interface Search {
  likelihood: Likelihood;
  prior: Prior;
  /** Called between pieces of work, so that the search can be aborted. */
  pause(): Promise<void>;
}

const [ROUGHLY, EXACTLY] = [1e-4, 1e-12];
/** Each start is the best of this many draws. */
const DRAWS = 6;
/** The rise of χ² between two minima that makes them separate. */
const BARRIER = 4;
/** The widths with which rigid minima are started again, and how many of those minima are. */
const TRIAL_WIDTHS = [0.02, 0.1];
const WIDENED_BASINS = 4;
/** How far the quadrature may move the whitened coefficients. No parameter moves by more standard deviations. */
const QUADRATURE_TOLERANCE = 0.05;

function problemOf({ likelihood, prior }: Search, orders: number[]): LeastSquares {
  const compare = comparisonOf({ ...likelihood, model: { ...likelihood.model, orders } });
  const rigid = orders.every((order) => order === 1);
  const { parameters } = prior;
  return {
    residuals: (theta) => compare(theta).residuals,
    bounds: parameters,
    free: [...parameters.keys()].filter((n) => !rigid || !parameters[n].isWidth),
  };
}

function chiSquareAt(problem: LeastSquares, theta: readonly number[]): number {
  const residuals = problem.residuals(theta);
  return sumOfProducts(residuals, residuals);
}

function inside({ lower, upper }: Parameter, value: number): number {
  const margin = Math.min(0.02, (upper - lower) / 10);
  return Math.min(Math.max(value, lower + margin), upper - margin);
}

/** Anywhere in the bounds, but three times in four a bond is within a factor of 2 of the given one, if it can be. */
function drawn({ kind, given, lower, upper }: Parameter, draws: Draws): number {
  const [least, most] = [Math.max(lower, given / 2), Math.min(upper, 2 * given)];
  const near = kind === 'bond' && least < most && draws.uniform() < 0.75;
  return near ? least * (most / least) ** draws.uniform() : lower + (upper - lower) * draws.uniform();
}

/** Best first, with the minima that no barrier parts counted as one. */
function merged(problem: LeastSquares, minima: readonly Basin[]): Basin[] {
  const basins: Basin[] = [];
  for (const found of minima.toSorted((a, b) => a.chiSquare - b.chiSquare)) {
    const isJoined = ({ theta }: Basin): boolean =>
      [0.5, 0.3].every(
        (share) =>
          chiSquareAt(
            problem,
            theta.map((value, n) => value + share * (found.theta[n] - value)),
          ) <
          found.chiSquare * (1 + ROUGHLY) + BARRIER,
      ) && theta.every((value, n) => Math.abs(value - found.theta[n]) < 0.2);
    const basin = basins.find(isJoined);
    if (basin) basin.starts += found.starts;
    else if (basins.length < 2 * WIDENED_BASINS) basins.push({ ...found });
  }
  return basins;
}

/** Minima without widths. After the given geometry, half the starts are fresh and half redraw a part of the best. */
async function rigidBasins(search: Search, starts: number, draws: Draws): Promise<Basin[]> {
  const { parameters } = search.prior;
  const problem = problemOf(search, uniformOrders(search.likelihood.model.structure, 1));
  const given = parameters.map((parameter) => inside(parameter, parameter.given));
  const minima: Basin[] = [];
  for (let n = 0; n < starts; n++) {
    await search.pause();
    const candidate = (): Minimum => {
      const theta = [...(minima[0]?.theta ?? given)];
      const one = problem.free[Math.floor(draws.uniform() * problem.free.length)];
      for (const k of problem.free)
        if (n > 0 && (2 * n < starts || k === one || draws.uniform() < 0.3))
          theta[k] = inside(parameters[k], drawn(parameters[k], draws));
      return { theta, chiSquare: chiSquareAt(problem, theta) };
    };
    // A redrawn start is not screened: the best draw would be the one that changed least.
    const [start] = Array.from({ length: 2 * n < starts ? DRAWS : 1 }, candidate).sort(
      (a, b) => a.chiSquare - b.chiSquare,
    );
    const { theta, chiSquare } = minimised(problem, start.theta, ROUGHLY);
    if (Number.isFinite(chiSquare))
      minima.push({ theta: inOrder(search.prior, theta), chiSquare, starts: 1 });
    minima.sort((a, b) => a.chiSquare - b.chiSquare);
  }
  return merged(problem, minima);
}

async function widened(search: Search, basins: readonly Basin[], orders: number[]): Promise<Basin[]> {
  const problem = problemOf(search, orders);
  const minima: Basin[] = [];
  for (const { theta, starts } of basins.slice(0, WIDENED_BASINS)) {
    const trials: Minimum[] = [];
    for (const width of TRIAL_WIDTHS) {
      await search.pause();
      const start = search.prior.parameters.map((parameter, n) =>
        inside(parameter, parameter.isWidth ? width : theta[n]),
      );
      trials.push(minimised(problem, start, ROUGHLY));
    }
    const [best] = trials.sort((a, b) => a.chiSquare - b.chiSquare);
    minima.push({ ...best, theta: inOrder(search.prior, best.theta), starts });
  }
  return minima.sort((a, b) => a.chiSquare - b.chiSquare);
}

/** `theta` with each width as large as the posterior will make it: three standard deviations up, in its square. */
function widest(problem: LeastSquares, parameters: readonly Parameter[], theta: readonly number[]): number[] {
  const at = theta.map((value, n) => (parameters[n].isWidth ? Math.max(value, 0.01) : value));
  // The prior stands in where the data say nothing.
  const covariance = inverted(
    linearised(problem, at).curvature.map((row, n) =>
      row.with(n, row[n] * (1 + 1e-9) + (parameters[n].upper - parameters[n].lower) ** -2),
    ),
  );
  return parameters.map(({ isWidth, upper }, n) =>
    isWidth
      ? Math.min(upper, Math.sqrt(theta[n] ** 2 + 3 * 2 * at[n] * Math.sqrt(covariance?.[n][n] ?? Infinity)))
      : theta[n],
  );
}

export function polished(search: Search, orders: number[], basin: Basin): Basin {
  const { theta, chiSquare } = minimised(problemOf(search, orders), basin.theta, EXACTLY);
  return { theta: inOrder(search.prior, theta), chiSquare, starts: basin.starts };
}

/** The basins, best first, and the quadrature that the best one needs unless `order` is given. */
export async function findModes(
  search: Search,
  { starts, order, draws }: { starts: number; order?: number; draws: Draws },
): Promise<{ basins: Basin[]; orders: number[] }> {
  const { likelihood, prior } = search;
  const { model, whitening } = likelihood;
  const hasWidths = prior.parameters.some(({ isWidth }) => isWidth);
  let basins = await rigidBasins(search, starts, draws);
  let orders = uniformOrders(model.structure, 2);
  if (hasWidths) basins = await widened(search, basins, orders);
  if (order !== undefined) orders = uniformOrders(model.structure, order);
  // The mode depends on the rule, and the rule on the mode.
  for (let settled = !hasWidths || order !== undefined; !settled;) {
    await search.pause();
    const problem = problemOf(search, orders);
    const { theta } = Object.assign(basins[0], minimised(problem, basins[0].theta, ROUGHLY));
    const { scale } = comparisonOf({ ...likelihood, model: { ...model, orders } })(theta);
    const needed = chooseOrders(
      { ...model, orders },
      whitening,
      widest(problem, prior.parameters, theta),
      QUADRATURE_TOLERANCE / Math.abs(scale),
    );
    settled = needed === orders;
    orders = needed;
  }
  const final: Basin[] = [];
  for (const basin of basins) {
    await search.pause();
    // Only a basin that might be the best, or rival it, repays an exact rule.
    if (basin.chiSquare < 1.5 * basins[0].chiSquare + 100) final.push(polished(search, orders, basin));
  }
  return { basins: merged(problemOf(search, orders), final), orders };
}
