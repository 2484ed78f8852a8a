import type { Census } from '../../src/ensemble/backend.js';
import { Status } from '../../src/ensemble/fields.js';

export function census(status: Float64Array, step: Float64Array, target: number): Census {
  const counts = new Float64Array(Status.failed + 1);
  let behind = 0;
  let steps = 0;
  for (let i = 0; i < status.length; i++) {
    counts[status[i]]++;
    steps += step[i];
    if (status[i] === Status.running && step[i] < target) behind++;
  }
  const { running, finished, unfinished, failed } = Status;
  return {
    running: counts[running],
    finished: counts[finished],
    unfinished: counts[unfinished],
    failed: counts[failed],
    behind,
    steps,
  };
}

/** The fields of `Sum`, over the `values` of the rows numbered in `rows`. */
export function reduce(values: Float64Array, rows: readonly number[]): number[] {
  const shift = values[rows[0]] ?? 0;
  let [deviations, squares, largest] = [0, 0, -Infinity];
  for (const i of rows) {
    deviations += values[i] - shift;
    squares += (values[i] - shift) ** 2;
    largest = Math.max(largest, values[i]);
  }
  return [rows.length, shift, deviations, squares, largest];
}
