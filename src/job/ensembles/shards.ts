// What a shard has to do at each sweep point.
import { blockSamples } from '../../ensemble/backend.js';
import { leadingShard, rowsOfShard, type Shard } from '../../ensemble/shard.js';
import { expectedRows, mostRows } from '../../ensemble/size.js';
import { sizeOf } from './convergence.js';
import type { Workload } from './progress.js';
import { isPlanned, type PlannedPoint, type SolvedPoint } from './point.js';
import type { EnsemblePlan } from './job.js';

/** For the progress, a point that is solved in one piece is one row of this many steps. */
const SOLVED_STEPS = 1e6;

/** The rows of a point that a shard may have to run, and whether it records those that are wanted in full. */
export function shareOf(
  { plan }: PlannedPoint<EnsemblePlan>,
  n: number,
  shard: Shard,
): { first: number; rows: number; records: boolean } {
  const size = sizeOf(plan);
  if (typeof size === 'number')
    return { ...rowsOfShard(size, blockSamples(plan.kernel), n, shard), records: shard.index === 0 };
  // Only the sums of all its rows tell when a point has its precision, so one shard runs it whole.
  const isOwn = leadingShard(n, shard) === shard.index;
  return { first: 0, rows: isOwn ? mostRows(size) : 0, records: isOwn };
}

export function workloadOf(
  point: PlannedPoint<EnsemblePlan> | SolvedPoint,
  n: number,
  shard: Shard,
): Workload {
  if (!isPlanned(point)) return { rows: Number(shard.index === 0), stepsPerRow: SOLVED_STEPS };
  const rows = Math.min(shareOf(point, n, shard).rows, expectedRows(sizeOf(point.plan)));
  return { rows, stepsPerRow: point.plan.expectedSteps * (point.plan.kernel.group ?? 1) };
}
