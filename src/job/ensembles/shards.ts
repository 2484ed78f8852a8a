// What a shard has to do at each sweep point.
import { blockSamples } from '../../ensemble/backend.js';
import { leadingShard, rowsOfShard, type Shard } from '../../ensemble/shard.js';
import { expectedRows, mostRows } from '../../ensemble/size.js';
import { range } from '../../numerics/numbers.js';
import { ensembleSizeOf } from './convergence.js';
import { isPlanned, type EnsemblePlan, type SweepPoint } from './point.js';
import type { PointCost } from './progress.js';

/** For the progress, a point that is solved in one piece is one row of this many steps. */
const SOLVED_STEPS = 1e6;

/** The rows of point `n` that a shard may have to run, and whether it records those that are wanted in full. */
export function assignedRows(
  plan: EnsemblePlan,
  n: number,
  shard: Shard,
): { first: number; rows: number; records: boolean } {
  const size = ensembleSizeOf(plan);
  if (typeof size === 'number')
    return { ...rowsOfShard(size, blockSamples(plan.kernel), n, shard), records: shard.index === 0 };
  // Only the sums of all its rows tell when a point has its precision, so one shard runs it whole.
  const isOwn = leadingShard(n, shard) === shard.index;
  return { first: 0, rows: isOwn ? mostRows(size) : 0, records: isOwn };
}

export function costForShard(point: SweepPoint, n: number, shard: Shard): PointCost {
  if (!isPlanned(point)) return { rows: Number(shard.index === 0), stepsPerRow: SOLVED_STEPS };
  const { plan } = point;
  const rows = Math.min(assignedRows(plan, n, shard).rows, expectedRows(ensembleSizeOf(plan)));
  return { rows, stepsPerRow: plan.expectedSteps * (plan.kernel.group ?? 1) };
}

export function idleShardWarnings(points: readonly SweepPoint[], count: number): string[] {
  const hasWork = (index: number): boolean =>
    points.some((point, n) => costForShard(point, n, { index, count }).rows > 0);
  const busy = range(count).filter(hasWork).length;
  if (busy === count) return [];
  return [
    `only ${busy} of the ${count} shards have work. A sweep point is split only if it has a count of trajectories, ` +
      'and then in whole blocks of rows.',
  ];
}
