// What a task gives the runner, to have batches, precision, checkpoints and shards.
import type { Provider } from '../../engines/provider.js';
import type { Backend, Kernel, Program, Settings } from '../../ensemble/backend.js';
import type { TargetProbability } from '../../ensemble/precision.js';
import type { Ensemble } from '../../ensemble/run.js';
import type { Shard } from '../../ensemble/shard.js';
import type { EnsembleSize } from '../../ensemble/size.js';
import type { MeasuredKernel } from '../../ensemble/stored.js';
import type { Workload } from '../../ensemble/workload.js';
import type { Point } from '../../tasks/dynamics/result.js';
import type { RunContext } from '../task.js';
import type { PlannedPoint, SolvedPoint } from './point.js';

export interface EnsemblePlan extends MeasuredKernel, Pick<Ensemble, 'data' | 'stride'> {
  settings: Settings & { lastStep: number };
  trajectories: EnsembleSize;
  /** All rows are the same. */
  deterministic?: boolean;
  probabilities: readonly TargetProbability[];
  expectedSteps: number;
  warnings?: string[];
  /** How many starts it has, if they are a list. */
  listed?: number;
  /** Set if its model is evaluated by a provider. */
  provider?: Provider;
}

export interface Work<P extends EnsemblePlan = EnsemblePlan> {
  points: readonly (PlannedPoint<P> | SolvedPoint)[];
  workload(plans: readonly P[]): Workload;
  /** In place of the one that the context names, if the plans need another. */
  ownBackend?(plans: P[], shard: Shard, context: RunContext): Promise<Backend | undefined>;
  /** In place of the backend's own `compile`. */
  compile?(backend: Backend, kernel: Kernel): Promise<Program>;
  /** Runs the rows that the job wants in full. */
  record?(
    point: PlannedPoint<P>,
    ensemble: Ensemble,
    compile: (kernel: Kernel) => Promise<Program>,
    signal?: AbortSignal,
  ): Promise<Partial<Point>>;
}
