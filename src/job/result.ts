import type { Observables } from '../dynamics/estimates.js';
import type { BackendInfo } from '../ensemble/backend.js';
import type { Job } from './job.js';

/** Raise it, with a migration, only for a change that would mislead a reader of the older format. */
export const RESULT_FORMAT = 1;

export interface Point {
  /** The swept keys with their values. */
  at: Record<string, number | string>;
  trajectories: { started: number; finished: number; unfinished: number; failed: number };
  /** The times of the frames, when a series is observed. */
  time?: number[];
  observables: Observables;
}

/** What result.json holds, in atomic units. See docs/results.md. */
export interface Result {
  format: number;
  /** Resolved, with every default: running it again repeats the result. */
  job: Job;
  backend: BackendInfo;
  /** `steps` counts the steps of live trajectories only. */
  timing: { setupSeconds: number; steppingSeconds: number; steps: number };
  warnings: string[];
  /** One for each sweep point, or one in all without a sweep. */
  points: Point[];
}

/** A sweep point in words, such as "initial.momentum = 9". */
export function describePoint(at: Point['at']): string {
  return Object.entries(at)
    .map(([path, value]) => `${path} = ${typeof value === 'number' ? Number(value.toPrecision(8)) : value}`)
    .join(', ');
}
