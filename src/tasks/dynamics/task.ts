import type { EnsembleJob } from '../../job/ensembles/job.js';
import { isPlanned } from '../../job/ensembles/point.js';
import { prepareEnsembles } from '../../job/ensembles/prepare.js';
import { inFolder } from '../../job/keys/files.js';
import type { PreparedJob } from '../../job/task.js';
import { buildResult } from './build-result.js';
import { ChainStarts } from './chain-starts.js';
import { DIAGNOSTIC_NAMES } from './observables.js';
import type { Plan } from './plan.js';
import { Recorder } from './recorder.js';
import { resolveJob, type ResolvedJob } from './resolve.js';
import type { Result } from './result.js';
import { workloadOf } from './workload.js';

const EXACT_ON_HOST = 'exact has no shader, and ran on the CPU in f64, though the backend is webgpu.';

type DynamicsEnsembles = EnsembleJob<Plan, Result>;

function ensemblesOf(resolved: ResolvedJob): DynamicsEnsembles {
  return {
    ...resolved,
    workload: workloadOf,
    result: (finished) => buildResult(resolved, finished),
    optionalMeasurements: DIAGNOSTIC_NAMES,
    async ownBackend(plans, shard, context) {
      if (!plans.some(({ provider }) => provider)) return undefined;
      const { ProvidedBackend } = await import('./provided-backend.js');
      return new ProvidedBackend(plans, shard, context);
    },
    async record(plan, ensemble, compile, signal) {
      if (!plan.recording) return {};
      const recorder = new Recorder(plan, plan.recording);
      await recorder.run(await compile(plan.recording.kernel), ensemble, signal);
      return { recorded: recorder.trajectories };
    },
  };
}

/** Checks a job. Any starts that it takes from Markov chains are drawn only by `beforeRun`. */
export async function resolveEnsembles(
  document: unknown,
  folder: string,
): Promise<DynamicsEnsembles & Required<Pick<DynamicsEnsembles, 'beforeRun'>>> {
  const chainStarts = new ChainStarts();
  const resolved = inFolder(folder, () => resolveJob(document, chainStarts));
  await chainStarts.check(folder);
  return {
    ...ensemblesOf(resolved),
    async beforeRun(context) {
      await chainStarts.draw(context, folder);
      const ensembles = ensemblesOf(chainStarts.isNeeded ? resolveJob(resolved.job, chainStarts) : resolved);
      const hasExact = !resolved.points.every(isPlanned);
      return { ensembles, warnings: hasExact && context.backend === 'webgpu' ? [EXACT_ON_HOST] : [] };
    },
  };
}

export async function prepare(document: unknown, folder: string): Promise<PreparedJob<Result>> {
  return prepareEnsembles(await resolveEnsembles(document, folder));
}
