import type { TableProgress } from '../../src/ensemble/backend.js';
import { Status, STATUS_PRECEDENCE } from '../../src/ensemble/fields.js';
import { sum } from '../../src/numerics/numbers.js';

function bySample(
  column: Float64Array,
  group: number,
  combine: (rows: Float64Array) => number,
): Float64Array {
  if (group === 1) return column;
  return Float64Array.from({ length: column.length / group }, (_, n) =>
    combine(column.subarray(n * group, (n + 1) * group)),
  );
}

export function sampleStatuses(status: Float64Array, group: number): Float64Array {
  return bySample(status, group, (rows) => STATUS_PRECEDENCE.find((one) => rows.includes(one)) ?? 0);
}

export function sampleValues(values: Float64Array, group: number): Float64Array {
  return bySample(values, group, sum);
}

export function countRows(
  status: Float64Array,
  step: Float64Array,
  target: number,
  group: number,
): TableProgress {
  const counts = new Float64Array(Status.failed + 1);
  for (const one of sampleStatuses(status, group)) counts[one]++;
  let behind = 0;
  let steps = 0;
  for (let i = 0; i < status.length; i++) {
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
