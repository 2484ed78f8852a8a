// One sweep point, from its plan to its part of the result.
import type { Point } from '../result.js';

export interface PointOutcome {
  point: Point;
  warnings: string[];
}

/** A point that is an ensemble of trajectories. */
export interface PlannedPoint<P> {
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
