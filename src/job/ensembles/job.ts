// What a task describes of its job, to have batches, precision, checkpoints and shards done for it.
import type { Backend, Kernel, Program } from '../../ensemble/backend.js';
import type { Ensemble } from '../../ensemble/run.js';
import type { Shard } from '../../ensemble/shard.js';
import type { Workload } from '../../ensemble/workload.js';
import type { RunContext, TaskResult } from '../task.js';
import type { EnsemblePlan, SweepPoint } from './point.js';
import type { PointState } from './state.js';

export type PointOf<Result extends TaskResult> = Result['points'][number];

/** A job all of whose rows have ended, whether in one run or in many. */
export interface FinishedEnsembles<Point> extends Pick<TaskResult, 'backend' | 'timing' | 'warnings'> {
  /** One for each sweep point. */
  points: PointState<Point>[];
}

export interface EnsembleJob<Plan extends EnsemblePlan, Result extends TaskResult> {
  /** Resolved. */
  job: Result['job'];
  points: readonly SweepPoint<Plan, PointOf<Result>>[];
  workload(plans: readonly Plan[]): Workload;
  result(finished: FinishedEnsembles<PointOf<Result>>): Result;
  /** The job to run in this one's place, if making it takes too long for checking or merging. */
  beforeRun?(context: RunContext): Promise<{ ensembles: EnsembleJob<Plan, Result>; warnings: string[] }>;
  /** The measured quantities that a checkpoint of an earlier release may lack. */
  optionalMeasurements?: readonly string[];
  /** In place of the one that the context names, if the plans need another. */
  ownBackend?(plans: Plan[], shard: Shard, context: RunContext): Promise<Backend | undefined>;
  /** In place of the backend's own `compile`. */
  compile?(backend: Backend, kernel: Kernel): Promise<Program>;
  /** Runs the rows that the job wants in full, and returns what they add to the point. */
  record?(
    plan: Plan,
    ensemble: Ensemble,
    compile: (kernel: Kernel) => Promise<Program>,
    signal?: AbortSignal,
  ): Promise<Partial<PointOf<Result>>>;
}
