// The ways to run a resolved job: whole, or in shards that are merged.
import { UNSHARDED, type Shard } from '../../ensemble/shard.js';
import { InputError } from '../../errors.js';
import { range } from '../../numerics/numbers.js';
import { checkSize } from './convergence.js';
import { emptyLedger, ledgerFrom, mergeLedgers, snapshotOf, type Ledger } from './state.js';
import { isPlanned } from './point.js';
import { PointRunner } from './runner.js';
import { workloadOf } from './shards.js';
import type { RunContext, PreparedJob, TaskResult } from '../task.js';
import type { EnsemblePlan, Work } from './job.js';

const LACKING = 'comes from a release that measured less than this one does';

async function runShard<P extends EnsemblePlan>(
  work: Work<P>,
  shard: Shard,
  context: RunContext,
): Promise<{ ledger: Ledger; warnings: string[]; setupSeconds: number }> {
  const began = performance.now();
  const { points } = work;
  const resumed = context.checkpoints?.resumed;
  const losses = new Set<string>();
  const ledger = resumed
    ? ledgerFrom(resumed, points, () => losses.add(`the checkpoint ${LACKING}, so its rows were run again.`))
    : emptyLedger(points);
  const before = ledger.steppingSeconds;
  const warnings = [...losses, ...(await new PointRunner(work, ledger, shard, context).run())];
  const setupSeconds = (performance.now() - began) / 1000 - (ledger.steppingSeconds - before);
  return { ledger, warnings, setupSeconds };
}

function idleWarnings(points: Work['points'], count: number): string[] {
  const hasWork = (index: number): boolean =>
    points.some((point, n) => workloadOf(point, n, { index, count }).rows > 0);
  const busy = range(count).filter(hasWork).length;
  if (busy === count) return [];
  return [
    `only ${busy} of the ${count} shards have work. A sweep point is split only if it has a count of trajectories, ` +
      'and then in whole blocks of rows.',
  ];
}

/** `conclude` makes the result of a complete ledger. */
export function preparedEnsembles<P extends EnsemblePlan, R extends TaskResult>(
  job: R['job'],
  work: Work<P>,
  conclude: (ledger: Ledger, run: { setupSeconds: number; warnings: string[] }) => R,
): PreparedJob<R> {
  const { points } = work;
  for (const { plan } of points.filter(isPlanned)) checkSize(plan);
  return {
    job,
    extensible: ['trajectories'],
    async run(context) {
      const { ledger, ...run } = await runShard(work, UNSHARDED, context);
      return conclude(ledger, run);
    },
    sharding: {
      warnings: (shards) => idleWarnings(points, shards),
      async run(shard, context) {
        const { ledger, warnings } = await runShard(work, shard, context);
        return { snapshot: snapshotOf(ledger, points), warnings };
      },
      merge(shards) {
        const began = performance.now();
        const ledger = emptyLedger(points);
        const refuse = (): never => {
          throw new InputError(`a shard ${LACKING}. Merge with that release, or run the shards again.`);
        };
        for (const shard of shards) mergeLedgers(ledger, ledgerFrom(shard, points, refuse));
        const run = { setupSeconds: (performance.now() - began) / 1000, warnings: ledger.warnings ?? [] };
        return { result: conclude(ledger, run), snapshot: snapshotOf(ledger, points) };
      },
    },
  };
}
