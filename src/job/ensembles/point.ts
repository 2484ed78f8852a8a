// One sweep point of a dynamics job, from its plan to its part of the result.
import { estimates } from '../../dynamics/estimates.js';
import type { Plan } from '../../dynamics/plan.js';
import { Recorder } from '../../dynamics/recorder.js';
import { warningsOf } from '../../dynamics/warnings.js';
import type { BackendInfo, Program } from '../../ensemble/backend.js';
import type { Ensemble, EnsembleSums } from '../../ensemble/run.js';
import type { Point } from '../result.js';

export interface PointOutcome {
  point: Point;
  warnings: string[];
}

/** A point that is an ensemble of trajectories. */
export interface PlannedPoint<P = Plan> {
  at: Point['at'];
  seed: number;
  plan: P;
}

/** A point that the host solves in one piece, as it does a wave packet. */
export interface SolvedPoint {
  at: Point['at'];
  solve(signal?: AbortSignal, onFraction?: (fraction: number) => void): Promise<PointOutcome>;
}

export function isPlanned<P>(point: PlannedPoint<P> | SolvedPoint): point is PlannedPoint<P> {
  return 'plan' in point;
}

/** Runs the rows that the job wants in full, if there are any. A row is the same in any table. */
export async function recordPoint(
  { plan }: PlannedPoint,
  ensemble: Ensemble,
  compile: (kernel: Plan['kernel']) => Promise<Program>,
  signal?: AbortSignal,
): Promise<Partial<Point>> {
  if (!plan.recording) return {};
  const recorder = new Recorder(plan, plan.recording);
  await recorder.run(await compile(plan.recording.kernel), ensemble, signal);
  return { recorded: recorder.trajectories };
}

export function concludePoint(
  { at, plan }: PlannedPoint,
  sums: EnsembleSums,
  backend: BackendInfo,
): PointOutcome {
  const { finished, unfinished, failed } = sums.tally;
  const trajectories = { started: finished + unfinished + failed, finished, unfinished, failed };
  return {
    point: { at, trajectories, ...estimates(plan, sums), ...(plan.molecule && { molecule: plan.molecule }) },
    warnings: warningsOf(plan, sums, backend),
  };
}
