import { rounded } from '../numerics/numbers.js';
import type { TaskResult } from './task.js';

/** Raise it, with a migration, only for a change that would mislead a reader of the older format. */
export const RESULT_FORMAT = 1;

/** The swept keys of one point, with their values. */
export type SweptValues = Record<string, number | string>;

/** A sweep point in words, such as "initial.momentum = 9". */
export function describePoint(at: SweptValues): string {
  return Object.entries(at)
    .map(([path, value]) => `${path} = ${typeof value === 'number' ? rounded(value, 8) : value}`)
    .join(', ');
}

/** The warnings of one sweep point, each with its place in front. */
export function warningsAt(at: SweptValues, warnings: readonly string[]): string[] {
  const place = describePoint(at);
  return warnings.map((text) => (place ? `at ${place}: ${text}` : text));
}

/** A result, or a shard's outcome, with `warnings` ahead of its own. */
export function withWarnings<T extends { warnings: string[] }>(warnings: readonly string[], outcome: T): T {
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
