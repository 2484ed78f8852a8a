// The ways to run a resolved dynamics job: whole, or in shards that are merged.
import { WHOLE, type Shard } from '../ensemble/shard.js';
import { InputError } from '../errors.js';
import { concludeJob } from './conclude.js';
import { checkSize } from './convergence.js';
import { emptyLedger, ledgerFrom, mergeLedgers, snapshotOf, type Ledger } from './ledger.js';
import { isPlanned } from './point.js';
import type { ResolvedJob } from './resolve.js';
import type { Result } from './result.js';
import { PointRunner } from './runner.js';
import { workloadOf } from './share.js';
import type { Context, PreparedJob } from './task.js';

const LACKING = 'comes from a release that measured less than this one does';

async function runShard(
  { points }: ResolvedJob,
  shard: Shard,
  context: Context,
): Promise<{ ledger: Ledger; warnings: string[]; setupSeconds: number }> {
  const began = performance.now();
  const resumed = context.checkpoints?.resumed;
  const losses = new Set<string>();
  const ledger = resumed
    ? ledgerFrom(resumed, points, () => losses.add(`the checkpoint ${LACKING}, so its rows were run again.`))
    : emptyLedger(points);
  const before = ledger.steppingSeconds;
  const warnings = [...losses, ...(await new PointRunner(points, ledger, shard, context).run())];
  const setupSeconds = (performance.now() - began) / 1000 - (ledger.steppingSeconds - before);
  return { ledger, warnings, setupSeconds };
}

export async function runResolved(resolved: ResolvedJob, context: Context): Promise<Result> {
  for (const { plan } of resolved.points.filter(isPlanned)) checkSize(plan);
  const { ledger, ...run } = await runShard(resolved, WHOLE, context);
  return concludeJob(resolved, ledger, run);
}

function idleWarnings({ points }: ResolvedJob, count: number): string[] {
  const hasWork = (index: number): boolean =>
    points.some((point, n) => workloadOf(point, n, { index, count }).rows > 0);
  const busy = Array.from({ length: count }, (_, index) => index).filter(hasWork).length;
  if (busy === count) return [];
  return [
    `only ${busy} of the ${count} shards have work. A sweep point is split only if it has a count of trajectories, ` +
      'and then in whole blocks of rows.',
  ];
}

export function preparedDynamics(resolved: ResolvedJob): PreparedJob<Result> {
  const { job, points } = resolved;
  for (const { plan } of points.filter(isPlanned)) checkSize(plan);
  return {
    job,
    extensible: ['trajectories'],
    run: (context) => runResolved(resolved, context),
    sharding: {
      warnings: (shards) => idleWarnings(resolved, shards),
      async run(shard, context) {
        const { ledger, warnings } = await runShard(resolved, shard, context);
        return { snapshot: snapshotOf(ledger, points), warnings };
      },
      merge(shards) {
        const began = performance.now();
        const ledger = emptyLedger(points);
        const refuse = (): never => {
          throw new InputError(`a shard ${LACKING}. Merge with that release, or run the shards again.`);
        };
        for (const shard of shards) mergeLedgers(ledger, ledgerFrom(shard, points, refuse));
        const run = { setupSeconds: (performance.now() - began) / 1000, warnings: [] };
        return { result: concludeJob(resolved, ledger, run), snapshot: snapshotOf(ledger, points) };
      },
    },
  };
}
