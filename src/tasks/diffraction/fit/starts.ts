// The search among rigid geometries. The likelihood oscillates with every distance, so it has side minima.
import { measureCoordinate } from '../molecule/coordinates.js';
import type { Parameter } from '../molecule/prior.js';
import type { RandomSequence } from '../random.js';
import {
  byChiSquare,
  chiSquareAt,
  COARSE_TOLERANCE,
  descend,
  leastSquaresProblem,
  meanGeometry,
  rankBasins,
  type Basin,
  type Search,
} from './basins.js';
import type { LeastSquares } from './least-squares.js';
import { uniformOrders } from './quadrature-order.js';

/** A fresh start is the best of this many draws. */
const DRAWS = 16;
/** Exchanges are tried in this many basins, the best few of each, for this many rounds at most. */
const EXCHANGES = 3;

/** Low q leads a descent from afar. Without it, the side minima multiply. */
export function defaultStartCount(coordinates: number, leastQ: number): number {
  return 24 * coordinates * Math.min(6, Math.max(1, Math.round(leastQ ** 2)));
}

export function clampToBounds({ lower, upper }: Parameter, value: number): number {
  const margin = Math.min(0.02, (upper - lower) / 10);
  return Math.min(Math.max(value, lower + margin), upper - margin);
}

/** Anywhere in the bounds, but three times in four a bond is near the given one, if it can be. */
function drawParameter(parameter: Parameter, random: RandomSequence): number {
  const { kind, given, lower, upper } = parameter;
  const [least, most] = [Math.max(lower, 0.6 * given), Math.min(upper, 2.5 * given)];
  const near = kind === 'bond' && least < most && random.uniform() < 0.75;
  return clampToBounds(
    parameter,
    near ? least * (most / least) ** random.uniform() : lower + (upper - lower) * random.uniform(),
  );
}

function bestOf(problem: LeastSquares, thetas: readonly number[][], count: number): number[][] {
  const judged = thetas.map((theta) => ({ theta, chiSquare: chiSquareAt(problem, theta) }));
  return judged
    .sort(byChiSquare)
    .slice(0, count)
    .map(({ theta }) => theta);
}

/** Two atoms in each other's places give nearly the same pattern, in a basin that no descent leads out of. */
function atomExchanges(
  { likelihood: { model }, prior: { parameters } }: Search,
  theta: readonly number[],
): number[][] {
  const { motions } = model.structure;
  const positions = meanGeometry(model.structure, theta);
  const atoms = [...new Set(motions.flatMap((motion) => motion.atoms))];
  return atoms.flatMap((a, n) =>
    atoms.slice(0, n).map((b) => {
      const exchanged = positions.with(a, positions[b]).with(b, positions[a]);
      const start = [...theta];
      for (const { mean, atoms: defining } of motions)
        start[mean] = clampToBounds(parameters[mean], measureCoordinate(exchanged, defining));
      return start;
    }),
  );
}

/** After the given geometry, two starts in three are fresh, and the rest redraw a part of the best so far. */
export async function searchRigidGeometries(
  search: Search,
  starts: number,
  random: RandomSequence,
): Promise<Basin[]> {
  const { parameters } = search.prior;
  const problem = leastSquaresProblem(search, uniformOrders(search.likelihood.model.structure, 1));
  const given = parameters.map((parameter) => clampToBounds(parameter, parameter.given));
  const redraw = (theta: readonly number[], share: number): number[] => {
    const one = problem.free[Math.floor(random.uniform() * problem.free.length)];
    return theta.map((value, n) =>
      problem.free.includes(n) && (n === one || random.uniform() < share)
        ? drawParameter(parameters[n], random)
        : value,
    );
  };
  const minima = [await descend(search, problem, { theta: given, starts: 1 }, COARSE_TOLERANCE)];
  let [best] = minima;
  for (let n = 1; n < starts; n++) {
    const [theta] =
      3 * n < 2 * starts
        ? bestOf(
            problem,
            Array.from({ length: DRAWS }, () => redraw(given, 1)),
            1,
          )
        : [redraw(best.theta, 0.3)];
    minima.push(await descend(search, problem, { theta, starts: 1 }, COARSE_TOLERANCE));
    if (minima[n].chiSquare < best.chiSquare) best = minima[n];
  }
  let basins = rankBasins(search, problem, minima);
  for (let round = 0, before = Infinity; round < EXCHANGES && basins[0].chiSquare < before - 1; round++) {
    before = basins[0].chiSquare;
    for (const basin of basins.slice(0, EXCHANGES))
      for (const theta of bestOf(problem, atomExchanges(search, basin.theta), EXCHANGES))
        basins.push(await descend(search, problem, { theta, starts: 0 }, COARSE_TOLERANCE));
    basins = rankBasins(search, problem, basins);
  }
  return basins;
}
