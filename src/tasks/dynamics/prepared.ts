// A resolved dynamics job as work for the runner.
import type { Backend, Program } from '../../ensemble/backend.js';
import type { Ensemble } from '../../ensemble/run.js';
import type { Shard } from '../../ensemble/shard.js';
import type { Work } from '../../job/ensembles/job.js';
import { isPlanned, type PlannedPoint } from '../../job/ensembles/point.js';
import { preparedEnsembles } from '../../job/ensembles/prepared.js';
import type { PreparedJob, RunContext } from '../../job/task.js';
import { concludeJob } from './conclude.js';
import type { Plan } from './plan.js';
import { Recorder } from './recorder.js';
import type { ResolvedJob } from './resolve.js';
import type { Point, Result } from './result.js';
import { workloadOf } from './workload.js';

/** Runs the rows that the job wants in full, if there are any. A row is the same in any table. */
async function recordPoint(
  { plan }: PlannedPoint<Plan>,
  ensemble: Ensemble,
  compile: (kernel: Plan['kernel']) => Promise<Program>,
  signal?: AbortSignal,
): Promise<Partial<Point>> {
  if (!plan.recording) return {};
  const recorder = new Recorder(plan, plan.recording);
  await recorder.run(await compile(plan.recording.kernel), ensemble, signal);
  return { recorded: recorder.trajectories };
}

async function providedBackend(
  plans: Plan[],
  shard: Shard,
  context: RunContext,
): Promise<Backend | undefined> {
  if (!plans.some(({ provider }) => provider)) return undefined;
  const { ProvidedBackend } = await import('./provided-backend.js');
  return new ProvidedBackend(plans, shard, context);
}

export function preparedDynamics(resolved: ResolvedJob): PreparedJob<Result> {
  const work: Work<Plan> = {
    points: resolved.points,
    workload: workloadOf,
    record: recordPoint,
    ownBackend: providedBackend,
  };
  return preparedEnsembles(resolved.job, work, (ledger, run) => {
    const points = resolved.points.map((point, n) =>
      isPlanned(point) ? { ...point, plan: { ...point.plan, ...ledger.entries[n].plan } } : point,
    );
    return concludeJob({ ...resolved, points }, ledger, run);
  });
}
