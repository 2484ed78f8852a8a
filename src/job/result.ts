import type { Observables } from '../dynamics/estimates.js';
import type { RecordedTrajectory } from '../dynamics/recorder.js';
import type { Molecule } from '../models/molecule.js';
import { rounded } from '../numbers.js';
import type { Convergence } from './ensembles/convergence.js';
import type { Job } from './job.js';
import type { TaskResult } from './task.js';

/** Raise it, with a migration, only for a change that would mislead a reader of the older format. */
export const RESULT_FORMAT = 1;

export interface Point {
  /** The swept keys with their values. */
  at: Record<string, number | string>;
  trajectories: { started: number; finished: number; unfinished: number; failed: number };
  /** The times of the frames, when a series is observed. */
  time?: number[];
  observables: Observables;
  /** In a run to a precision. */
  convergence?: Convergence;
  /** The trajectories that the job asked for in full. */
  recorded?: RecordedTrajectory[];
  /** Of a molecular model: its atoms, and how the coordinates move them. */
  molecule?: Molecule;
  /** Of an exact wave packet. */
  grid?: { range: [number, number][]; points: number[] };
}

export type Result = TaskResult<Job, Point>;

/** A sweep point in words, such as "initial.momentum = 9". */
export function describePoint(at: Point['at']): string {
  return Object.entries(at)
    .map(([path, value]) => `${path} = ${typeof value === 'number' ? rounded(value, 8) : value}`)
    .join(', ');
}

/** The warnings of one sweep point, each with its place in front. */
export function warningsAt(at: Point['at'], warnings: readonly string[]): string[] {
  const place = describePoint(at);
  return warnings.map((text) => (place ? `at ${place}: ${text}` : text));
}

/** A result, or a shard's outcome, with `warnings` ahead of its own. */
export function warned<T extends { warnings: string[] }>(warnings: readonly string[], outcome: T): T {
  return { ...outcome, warnings: [...warnings, ...outcome.warnings] };
}

/** Of a run that ends now. `started` and `ready` are times of `performance.now()`. */
export function timingOf(started: number, ready: number, steps = 0): TaskResult['timing'] {
  return {
    setupSeconds: (ready - started) / 1000,
    steppingSeconds: (performance.now() - ready) / 1000,
    steps,
  };
}
