// The grid follows the wave: an axis doubles its length or its resolution before the wave reaches its edge.
import { sum } from '../../../numerics/numbers.js';
import { closedEnds } from './absorber.js';
import { endOf, gridSize, type Axis, type Grid } from './grid.js';
import type { Measurement } from './measure.js';
import type { ExactPlan } from './plan.js';
import { MOMENTUM_MARGIN } from './split-operator.js';

/** The norm in a margin at which an axis doubles. */
export const GROWTH_THRESHOLD = 1e-8;

/** The share of an axis, at each open end, that a wave should stay out of. */
export const POSITION_MARGIN = 1 / 8;

/** The norm at the two open ends of an axis, and at its highest momenta, within `scale` times the margins. */
export function edgeNorms(
  plan: ExactPlan,
  grid: Grid,
  { position, momentum }: Measurement,
  axis: number,
  scale: number,
): { ends: number[]; momentum: number } {
  const { points } = grid[axis];
  const [near, fast] = [POSITION_MARGIN, MOMENTUM_MARGIN / 2].map((share) =>
    Math.ceil(scale * share * points),
  );
  const closed = closedEnds(plan.absorbers[axis], grid[axis]);
  return {
    ends: [position[axis].subarray(0, near), position[axis].subarray(-near)].map((end, side) =>
      closed[side] ? 0 : sum(end),
    ),
    momentum: sum(momentum[axis].subarray(points / 2 - fast, points / 2 + fast + 1)),
  };
}

/** An axis that should double now, and what it becomes. */
export function nextGrowth(
  plan: ExactPlan,
  grid: Grid,
  measured: Measurement,
  frozenAxes: ReadonlySet<number>,
): [axis: number, doubled: Axis] | undefined {
  if (2 * gridSize(grid) > plan.mostPoints) return undefined;
  for (const [axis, { from, spacing, points }] of grid.entries()) {
    const { ends, momentum } = edgeNorms(plan, grid, measured, axis, 1);
    // Too coarse a grid scatters the wave to its ends, so that comes first.
    if (momentum > GROWTH_THRESHOLD && !frozenAxes.has(axis) && !plan.request.points)
      return [axis, { from, spacing: spacing / 2, points: 2 * points }];
    const [below, above] = ends.map((norm) => norm > GROWTH_THRESHOLD);
    if (plan.request.range || !(below || above)) continue;
    // A packet that spreads both ways reaches one end only a little before the other.
    const shareBelow = Math.min(...ends) > GROWTH_THRESHOLD * 1e-3 ? 0.5 : Number(below);
    // Points past an absorber would be wasted, and go to the other end.
    const { lower, upper, width } = plan.absorbers[axis];
    const [neededBelow, neededAbove] = [from - lower, upper - endOf(grid[axis])].map((gap) =>
      Math.max(0, Math.ceil((gap + width) / spacing)),
    );
    const added = Math.min(neededBelow, Math.max(shareBelow * points, points - neededAbove));
    return [axis, { from: from - added * spacing, spacing, points: 2 * points }];
  }
  return undefined;
}
