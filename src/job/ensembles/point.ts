// One sweep point, from its plan to its part of the result.
import type { Point } from '../../tasks/dynamics/result.js';
import type { SweptValues } from '../result.js';

export interface PointOutcome {
  point: Point;
  warnings: string[];
}

/** A point that is an ensemble of trajectories. */
export interface PlannedPoint<P> {
  at: SweptValues;
  seed: number;
  plan: P;
}

/** A point that the host solves in one piece, as it does a wave packet. */
export interface SolvedPoint {
  at: SweptValues;
  solve(signal?: AbortSignal, onFraction?: (fraction: number) => void): Promise<PointOutcome>;
}

export function isPlanned<P>(point: PlannedPoint<P> | SolvedPoint): point is PlannedPoint<P> {
  return 'plan' in point;
}
