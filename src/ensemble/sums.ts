import type { TableProgress } from './backend.js';
import { Moments } from './moments.js';
import { Series } from './series.js';

export type RowCounts = Omit<TableProgress, 'behind'>;

export interface EnsembleSums {
  counts: RowCounts;
  /** The last values of the rows that finished. */
  finished: Moments;
  /** The last values of the rows that did not fail. */
  intact: Moments;
  /** Over the rows that had not failed by each frame. */
  series: Series;
}

export function addCounts(a: RowCounts, b: RowCounts): RowCounts {
  return {
    running: a.running + b.running,
    finished: a.finished + b.finished,
    unfinished: a.unfinished + b.unfinished,
    failed: a.failed + b.failed,
    steps: a.steps + b.steps,
  };
}

export function endedRows({ finished, unfinished, failed }: RowCounts): number {
  return finished + unfinished + failed;
}

/** All the moments, in the order that `sumsFrom` takes and a checkpoint keeps. */
export function momentsOf({ finished, intact, series }: EnsembleSums): Moments[] {
  return [finished, intact, series.ended, ...series.frames];
}

export function sumsFrom(counts: RowCounts, [finished, intact, ended, ...frames]: Moments[]): EnsembleSums {
  return { counts, finished, intact, series: new Series(ended, frames) };
}

export function emptySums(measured: number): EnsembleSums {
  return sumsFrom(
    { running: 0, finished: 0, unfinished: 0, failed: 0, steps: 0 },
    Array.from({ length: 3 }, () => new Moments(measured)),
  );
}

export function copySums(sums: EnsembleSums): EnsembleSums {
  return sumsFrom(
    sums.counts,
    momentsOf(sums).map((moments) => moments.copy()),
  );
}

export function mergeSums(into: EnsembleSums, other: EnsembleSums): void {
  into.counts = addCounts(into.counts, other.counts);
  into.finished.merge(other.finished);
  into.intact.merge(other.intact);
  into.series.merge(other.series);
}
