import type { Table, TableProgress } from './backend.js';

/** Well inside any display driver's watchdog, and short enough to stop promptly. */
const DISPATCH_MILLISECONDS = 100;
const FASTEST_GROWTH = 8;
const MOST_ROUNDS = 2 ** 20;

/** Sizes each dispatch by the time that the one before it took. */
export class DispatchSizer {
  /** Rounds for a batch's first dispatch, as learnt while no row had ended. */
  private firstRounds = 1;

  /** Returns a function that takes every running row of `table` to a given step. */
  stepperFor(
    table: Table,
    afterEach: (progress: TableProgress) => unknown,
  ): (target: number) => Promise<TableProgress> {
    let rounds = this.firstRounds;
    let steps = 0;
    return async (target) => {
      for (;;) {
        const began = performance.now();
        const progress = await table.advance(target, rounds);
        const spare = (DISPATCH_MILLISECONDS * (table.pace ?? 1)) / (performance.now() - began);
        await afterEach(progress);
        // A dispatch that met its target had rounds to spare, so its time says nothing about a longer one.
        const growth = Math.min(spare, progress.behind > 0 ? FASTEST_GROWTH : 1);
        rounds = Math.min(MOST_ROUNDS, Math.max(1, Math.floor(rounds * growth)));
        if (progress.finished + progress.unfinished + progress.failed === 0) this.firstRounds = rounds;
        if (progress.behind === 0) return progress;
        if (progress.steps === steps) throw new Error('the kernel ran but took no step');
        steps = progress.steps;
      }
    };
  }
}
