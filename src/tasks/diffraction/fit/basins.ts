// Minima of χ², told apart and put in order.
import type { ForwardModel } from '../../../models/diffraction/coefficients.js';
import { positionsAt, type Structure } from '../../../models/diffraction/geometry.js';
import { comparisonFunction, type Likelihood } from '../../../models/diffraction/likelihood.js';
import type { Vector } from '../../../models/diffraction/vectors.js';
import { dot } from '../../../numerics/numbers.js';
import { measureCoordinate } from '../molecule/coordinates.js';
import { withLongerBondFirst, type Prior } from '../molecule/prior.js';
import { minimise, type LeastSquares, type Minimum } from './least-squares.js';

export interface Basin extends Minimum {
  /** How many starts ended in it. */
  starts: number;
}

export interface Search {
  likelihood: Likelihood;
  prior: Prior;
  /** Called between pieces of work, so that the search can be aborted. */
  pause: () => Promise<void>;
}

/** Tolerances of a descent. */
export const [COARSE_TOLERANCE, FINE_TOLERANCE] = [1e-4, 1e-12];
/** A minimum within this much χ² of the best has over a thousandth of its likelihood. */
export const RIVAL_CHI_SQUARE = 14;
/** The rise of χ² between two minima that makes them separate, and a gap in Å or radians that always does. */
const [BARRIER, FAR_APART] = [4, 0.2];
/** In Å. */
const SAME_DISTANCE = 0.01;
const MOST_BASINS = 8;

/** Where no coordinate has more than one node, the widths are held. */
export function leastSquaresProblem(
  { likelihood, prior: { parameters } }: Search,
  orders: number[],
): LeastSquares {
  const compare = comparisonFunction({ ...likelihood, model: { ...likelihood.model, orders } });
  const rigid = orders.every((order) => order === 1);
  return {
    residuals: (theta) => compare(theta).residuals,
    bounds: parameters,
    free: [...parameters.keys()].filter((n) => !rigid || !parameters[n].isWidth),
  };
}

export function chiSquareAt(problem: LeastSquares, theta: readonly number[]): number {
  const residuals = problem.residuals(theta);
  return dot(residuals, residuals);
}

export function byChiSquare(a: Minimum, b: Minimum): number {
  return a.chiSquare - b.chiSquare;
}

export async function descend(
  search: Search,
  problem: LeastSquares,
  { theta: start, starts }: Omit<Basin, 'chiSquare'>,
  tolerance: number,
): Promise<Basin> {
  await search.pause();
  const { theta, chiSquare } = minimise(problem, start, tolerance);
  // A model that is not finite fits worst, not best.
  return {
    theta: withLongerBondFirst(search.prior, theta),
    chiSquare: Number.isNaN(chiSquare) ? Infinity : chiSquare,
    starts,
  };
}

export function meanGeometry(structure: Structure, theta: readonly number[]): Vector[] {
  return positionsAt(
    structure,
    structure.motions.map(({ mean }) => theta[mean]),
  );
}

/** Whether two geometries are one molecule, or its mirror image, with like atoms exchanged. */
function areEquivalent(
  { structure, elementOf }: ForwardModel,
  one: readonly number[],
  other: readonly number[],
): boolean {
  const species = structure.masses.map((mass, i) => `${elementOf[i]} ${mass}`);
  const [first, second] = [one, other].map((theta) => {
    const positions = meanGeometry(structure, theta);
    return species
      .flatMap((a, i) =>
        species
          .slice(0, i)
          .map((b, j) => ({ pair: String([a, b].sort()), r: measureCoordinate(positions, [i, j]) })),
      )
      .sort((a, b) => a.pair.localeCompare(b.pair) || a.r - b.r);
  });
  // Two that are merely near each other have had nothing exchanged.
  const areApart = structure.motions.some(
    ({ mean }) => Math.abs(one[mean] - other[mean]) > 5 * SAME_DISTANCE,
  );
  return one === other || (areApart && first.every(({ r }, n) => Math.abs(r - second[n].r) < SAME_DISTANCE));
}

function areInSameBasin(problem: LeastSquares, { theta }: Minimum, worse: Minimum): boolean {
  const between = (share: number): number[] =>
    theta.map((value, n) => value + share * (worse.theta[n] - value));
  return (
    theta.every((value, n) => Math.abs(value - worse.theta[n]) < FAR_APART) &&
    [0.5, 0.3].every(
      (share) => chiSquareAt(problem, between(share)) < worse.chiSquare * (1 + COARSE_TOLERANCE) + BARRIER,
    )
  );
}

/**
 * The few best, with the minima that no barrier parts counted as one. No data can choose between twins, so the one
 * nearest the given geometry goes first. The others matter only in a molecule that can have a handedness.
 */
export function rankBasins(
  { likelihood: { model }, prior }: Search,
  problem: LeastSquares,
  minima: readonly Basin[],
): Basin[] {
  const basins: Basin[] = [];
  for (const found of minima.toSorted(byChiSquare)) {
    const basin = basins.find((better) => areInSameBasin(problem, better, found));
    if (basin) basin.starts += found.starts;
    else if (basins.length < MOST_BASINS) basins.push({ ...found });
  }
  const distance = ({ theta }: Basin): number =>
    Math.hypot(...prior.parameters.map(({ given }, n) => theta[n] - given));
  const order = new Set<Basin>();
  const passedOver = new Set<Basin>();
  for (const basin of basins) {
    if (passedOver.has(basin)) continue;
    const [nearest = basin, ...twins] = basins
      .filter(
        ({ theta, chiSquare }) =>
          Math.abs(chiSquare - basin.chiSquare) < BARRIER && areEquivalent(model, theta, basin.theta),
      )
      .sort((a, b) => distance(a) - distance(b));
    order.add(nearest);
    for (const twin of twins) (model.elementOf.length > 3 ? order : passedOver).add(twin);
  }
  return [...order];
}
