import { endedRows, type RowCounts } from '../../ensemble/sums.js';
import { sum } from '../../numerics/numbers.js';
import type { RunContext } from '../task.js';

/** A guess at the work of one sweep point. */
export interface PointCost {
  rows: number;
  stepsPerRow: number;
}

/** Turns the progress of one sweep point after another into that of the job. */
export class ProgressTracker {
  private readonly points: (PointCost & { steps: number; fraction: number; ended: number })[];
  private readonly totalSteps: number;
  private totalRows: number;
  private doneSteps = 0;
  private endedRows = 0;
  private fraction = 0;

  constructor(
    costs: readonly PointCost[],
    private readonly onProgress: RunContext['onProgress'],
  ) {
    this.points = costs.map((cost) => ({
      ...cost,
      steps: cost.rows * cost.stepsPerRow,
      fraction: 0,
      ended: 0,
    }));
    this.totalSteps = sum(this.points.map(({ steps }) => steps));
    this.totalRows = sum(costs.map(({ rows }) => rows));
  }

  /** Revises the guess at a point's rows. */
  expectRows(n: number, rows: number): void {
    this.totalRows += rows - this.points[n].rows;
    this.points[n].rows = rows;
  }

  reportCounts(n: number, counts: RowCounts): void {
    const { rows, stepsPerRow } = this.points[n];
    const ended = endedRows(counts);
    // Rows that outlast the guess stay just short of done.
    const rowsDone = Math.max(ended, Math.min(counts.steps / stepsPerRow, ended + 0.95 * counts.running));
    this.reportFraction(n, rowsDone / rows, ended);
  }

  reportFraction(n: number, fraction: number, ended: number): void {
    const point = this.points[n];
    this.doneSteps += (fraction - point.fraction) * point.steps;
    this.endedRows += ended - point.ended;
    point.fraction = fraction;
    point.ended = ended;
    this.fraction = Math.max(this.fraction, Math.min(this.doneSteps / this.totalSteps, 0.999));
    this.onProgress?.({ fraction: this.fraction, done: this.endedRows, total: this.totalRows });
  }

  finish(): void {
    this.onProgress?.({ fraction: 1, done: this.totalRows, total: this.totalRows });
  }
}
