import { broadcast, gridSize, positions, type Grid } from './grid.js';
import type { ExactPlan } from './plan.js';

/** The adiabatic states at every point of a grid. Where the model is undefined, they are all zeros. */
export interface Surfaces {
  /** By point, then state. */
  energies: Float64Array;
  /** By point, adiabatic state and diabatic component. */
  vectors: Float64Array;
}

/** In an absorber, a table keeps the values of its end: nothing that is there comes back. */
function sampledPositions({ model, absorbers }: ExactPlan, grid: Grid, axis: number): Float64Array {
  const [from, to] = model.domain?.[axis] ?? [-Infinity, Infinity];
  const { lower, upper } = absorbers[axis];
  return positions(grid[axis]).map((x) =>
    x < from && from <= lower ? from : x > to && to >= upper ? to : x,
  );
}

export function surfacesOn(plan: ExactPlan, grid: Grid): Surfaces {
  const [points, states] = [gridSize(grid), plan.model.potential.length];
  const coordinates = grid.map((_, axis) => broadcast(grid, axis, sampledPositions(plan, grid, axis)));
  const surfaces = {
    energies: new Float64Array(points * states),
    vectors: new Float64Array(points * states ** 2),
  };
  for (let n = 0; n < points; n++) {
    const { energies, vectors } = plan.adiabats(coordinates.map((x) => x[n]));
    if (!energies.every(Number.isFinite)) continue;
    surfaces.energies.set(energies, n * states);
    vectors.forEach((vector, i) => surfaces.vectors.set(vector, (n * states + i) * states));
  }
  return surfaces;
}
