import type { BlockSums, Census } from '../../src/ensemble/backend.js';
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

/** Sums the `values` of the rows numbered in `rows`. */
export function reduce(values: Float64Array, rows: readonly number[]): BlockSums {
  const sums = {
    count: rows.length,
    shift: values[rows[0]] ?? 0,
    sum: 0,
    sumOfSquares: 0,
    largest: -Infinity,
  };
  for (const i of rows) {
    sums.sum += values[i] - sums.shift;
    sums.sumOfSquares += (values[i] - sums.shift) ** 2;
    sums.largest = Math.max(sums.largest, values[i]);
  }
  return sums;
}
