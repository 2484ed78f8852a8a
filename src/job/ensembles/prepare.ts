// The ways to run a job of ensembles: whole, or in shards that are merged.
import { REFERENCE_INFO } from '../../ensemble/backend.js';
import type { Snapshot } from '../../ensemble/checkpoint.js';
import { UNSHARDED, type Shard } from '../../ensemble/shard.js';
import { InputError } from '../../errors.js';
import { sum } from '../../numerics/numbers.js';
import { mixedSourceWarnings } from '../sources.js';
import type { PreparedJob, RunContext, TaskResult } from '../task.js';
import { checkEnsembleSize } from './convergence.js';
import type { EnsembleJob, PointOf } from './job.js';
import { isPlanned, type EnsemblePlan } from './point.js';
import { EnsembleRunner } from './runner.js';
import { idleShardWarnings } from './shards.js';
import { emptyJobState, mergeJobStates, restoreJobState, storeJobState, type JobState } from './state.js';

const MEASURED_LESS = 'comes from a release that measured less than this one does';

/** What a run or a merge leaves. */
interface Outcome<Plan extends EnsemblePlan, Result extends TaskResult> {
  ensembles: EnsembleJob<Plan, Result>;
  state: JobState<PointOf<Result>>;
  warnings: string[];
  setupSeconds: number;
}

async function runShard<Plan extends EnsemblePlan, Result extends TaskResult>(
  given: EnsembleJob<Plan, Result>,
  shard: Shard,
  context: RunContext,
): Promise<Outcome<Plan, Result>> {
  const { ensembles = given, warnings: first = [] } = (await given.beforeRun?.(context)) ?? {};
  const began = performance.now();
  const resumed = context.checkpoints?.resumed;
  const { state, isComplete } = resumed
    ? restoreJobState(resumed, ensembles.points, ensembles.optionalMeasurements)
    : { state: emptyJobState(ensembles.points), isComplete: true };
  const steppedBefore = state.steppingSeconds;
  const warnings = [
    ...first,
    ...(isComplete ? [] : [`the checkpoint ${MEASURED_LESS}, so its rows were run again.`]),
    ...(await new EnsembleRunner(ensembles, state, shard, context).run()),
  ];
  const setupSeconds = (performance.now() - began) / 1000 - (state.steppingSeconds - steppedBefore);
  return { ensembles, state, warnings, setupSeconds };
}

function mergeShards<Plan extends EnsemblePlan, Result extends TaskResult>(
  ensembles: EnsembleJob<Plan, Result>,
  shards: Iterable<Snapshot>,
): Outcome<Plan, Result> {
  const began = performance.now();
  const state = emptyJobState(ensembles.points);
  for (const snapshot of shards) {
    const shard = restoreJobState(snapshot, ensembles.points, ensembles.optionalMeasurements);
    if (!shard.isComplete)
      throw new InputError(`a shard ${MEASURED_LESS}. Merge with that release, or run the shards again.`);
    mergeJobStates(state, shard.state);
  }
  return {
    ensembles,
    state,
    warnings: state.warnings ?? [],
    setupSeconds: (performance.now() - began) / 1000,
  };
}

function resultOf<Plan extends EnsemblePlan, Result extends TaskResult>({
  ensembles,
  state: { points, sources, steppingSeconds },
  warnings,
  setupSeconds,
}: Outcome<Plan, Result>): Result {
  const steps = sum(points.map(({ ensemble }) => ensemble?.sums.counts.steps ?? 0));
  return ensembles.result({
    backend: sources.at(-1)?.backend ?? REFERENCE_INFO,
    timing: { setupSeconds, steppingSeconds, steps },
    warnings: [...warnings, ...mixedSourceWarnings(sources)],
    points,
  });
}

export function prepareEnsembles<Plan extends EnsemblePlan, Result extends TaskResult>(
  ensembles: EnsembleJob<Plan, Result>,
): PreparedJob<Result> {
  const { job, points } = ensembles;
  for (const { plan } of points.filter(isPlanned)) checkEnsembleSize(plan);
  return {
    job,
    extensible: ['trajectories'],
    run: async (context) => resultOf(await runShard(ensembles, UNSHARDED, context)),
    sharding: {
      warnings: (shards) => idleShardWarnings(points, shards),
      async run(shard, context) {
        const outcome = await runShard(ensembles, shard, context);
        return {
          snapshot: storeJobState(outcome.state, outcome.ensembles.points),
          warnings: outcome.warnings,
        };
      },
      merge(shards) {
        const outcome = mergeShards(ensembles, shards);
        return { result: resultOf(outcome), snapshot: storeJobState(outcome.state, points) };
      },
    },
  };
}
