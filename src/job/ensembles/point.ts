// One sweep point, from its plan to its part of the result.
import type { Provider } from '../../engines/provider.js';
import type { Settings } from '../../ensemble/backend.js';
import type { TargetProbability } from '../../ensemble/precision.js';
import type { Ensemble } from '../../ensemble/run.js';
import type { EnsembleSize } from '../../ensemble/size.js';
import type { MeasuredKernel } from '../../ensemble/stored.js';
import type { SweptValues } from '../result.js';

/** All that is needed to run the trajectories of one sweep point. */
export interface EnsemblePlan extends MeasuredKernel, Pick<Ensemble, 'data' | 'stride'> {
  settings: Settings & { lastStep: number };
  trajectories: EnsembleSize;
  /** All rows are the same, which leaves no sampling error. */
  deterministic?: boolean;
  /** The measured numbers that a run to a precision is judged by. */
  probabilities: readonly TargetProbability[];
  expectedSteps: number;
  warnings?: string[];
  /** How many starts it has, if they are a list. */
  listed?: number;
  /** What evaluates its model, if its kernel does not. */
  provider?: Provider;
}

export interface Convergence {
  converged: boolean;
  /** The probabilities that fell short, named as in result.csv. */
  unconverged: string[];
}

/** What a point of a result has in any task that runs trajectories. */
export interface EnsemblePoint {
  /** The swept keys with their values. */
  at: SweptValues;
  trajectories: { started: number; finished: number; unfinished: number; failed: number };
  /** The times of the frames, when a series is observed. */
  time?: number[];
  /** In a run to a precision. */
  convergence?: Convergence;
}

export interface PointOutcome<Point> {
  point: Point;
  warnings: string[];
}

/** A point that is an ensemble of trajectories. */
export interface PlannedPoint<Plan> {
  at: SweptValues;
  seed: number;
  plan: Plan;
}

/** A point that the host solves in one piece, as it does a wave packet. */
export interface SolvedPoint<Point = unknown> {
  at: SweptValues;
  solve(signal?: AbortSignal, onFraction?: (fraction: number) => void): Promise<PointOutcome<Point>>;
}

export type SweepPoint<Plan = EnsemblePlan, Point = unknown> = PlannedPoint<Plan> | SolvedPoint<Point>;

export function isPlanned<Plan>(point: SweepPoint<Plan>): point is PlannedPoint<Plan> {
  return 'plan' in point;
}
