import { endedRows, type RowCounts } from '../../ensemble/sums.js';
import { sum } from '../../numerics/numbers.js';
import type { RunContext } from '../task.js';

/** A guess at the work of one sweep point. */
export interface Workload {
  rows: number;
  stepsPerRow: number;
}

/** Turns the progress of one sweep point after another into that of the job. */
export class Meter {
  private readonly weights: number[];
  private readonly weight: number;
  private readonly shares: number[];
  private readonly ended: number[];
  private readonly sums = { weight: 0, done: 0, total: 0 };
  private fraction = 0;

  constructor(
    private readonly workloads: Workload[],
    private readonly onProgress: RunContext['onProgress'],
  ) {
    this.weights = workloads.map(({ rows, stepsPerRow }) => rows * stepsPerRow);
    this.weight = sum(this.weights);
    this.sums.total = sum(workloads.map(({ rows }) => rows));
    this.shares = workloads.map(() => 0);
    this.ended = workloads.map(() => 0);
  }

  /** Revises the guess at a point's rows. */
  expect(point: number, rows: number): void {
    this.sums.total += rows - this.workloads[point].rows;
    this.workloads[point].rows = rows;
  }

  count(point: number, tally: RowCounts): void {
    const { rows, stepsPerRow } = this.workloads[point];
    const ended = endedRows(tally);
    // Rows that outlast the guess stay just short of done.
    const worth = Math.max(ended, Math.min(tally.steps / stepsPerRow, ended + 0.95 * tally.running));
    this.report(point, worth / rows, ended);
  }

  report(point: number, share: number, ended: number): void {
    const { sums } = this;
    sums.weight += (share - this.shares[point]) * this.weights[point];
    sums.done += ended - this.ended[point];
    this.shares[point] = share;
    this.ended[point] = ended;
    this.fraction = Math.max(this.fraction, Math.min(sums.weight / this.weight, 0.999));
    this.onProgress?.({ fraction: this.fraction, done: sums.done, total: sums.total });
  }

  finish(): void {
    this.onProgress?.({ fraction: 1, done: this.sums.total, total: this.sums.total });
  }
}
