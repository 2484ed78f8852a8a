import type { Census } from './backend.js';
import { Moments } from './moments.js';
import { Series } from './series.js';

export type Tally = Omit<Census, 'behind'>;

export interface EnsembleSums {
  tally: Tally;
  /** The last values of the rows that finished. */
  finished: Moments;
  /** The last values of the rows that did not fail. */
  intact: Moments;
  /** Over the rows that had not failed by each frame. */
  series: Series;
}

export function addTallies(a: Tally, b: Tally): Tally {
  return {
    running: a.running + b.running,
    finished: a.finished + b.finished,
    unfinished: a.unfinished + b.unfinished,
    failed: a.failed + b.failed,
    steps: a.steps + b.steps,
  };
}

export function endedRows({ finished, unfinished, failed }: Tally): number {
  return finished + unfinished + failed;
}

/** All the moments, in the order that `sumsFrom` takes and a checkpoint keeps. */
export function momentsOf({ finished, intact, series }: EnsembleSums): Moments[] {
  return [finished, intact, series.ended, ...series.frames];
}

export function sumsFrom(tally: Tally, [finished, intact, ended, ...frames]: Moments[]): EnsembleSums {
  return { tally, finished, intact, series: new Series(ended, frames) };
}

export function emptySums(measured: number): EnsembleSums {
  return sumsFrom(
    { running: 0, finished: 0, unfinished: 0, failed: 0, steps: 0 },
    Array.from({ length: 3 }, () => new Moments(measured)),
  );
}

export function copySums(sums: EnsembleSums): EnsembleSums {
  return sumsFrom(
    sums.tally,
    momentsOf(sums).map((moments) => moments.copy()),
  );
}

export function mergeSums(into: EnsembleSums, other: EnsembleSums): void {
  into.tally = addTallies(into.tally, other.tally);
  into.finished.merge(other.finished);
  into.intact.merge(other.intact);
  into.series.merge(other.series);
}
