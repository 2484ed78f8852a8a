import type { Snapshot } from '../../../ensemble/checkpoint.js';
import { History, type HistoryState } from './history.js';

/** What is kept of the frames after the warm-up: sums over all of them for each walker, and a history. */
export class ChainRecord {
  frames = 0;
  readonly history: History;
  /** By quantity, then walker: the mean so far, and the sum of squared deviations from it. */
  private readonly means: Float64Array;
  private readonly scatter: Float64Array;
  /** Every quantity of the sample with the highest log-density. */
  readonly best: Float64Array;

  constructor(
    quantities: number,
    readonly walkers: number,
    private readonly logDensity: number,
  ) {
    this.history = new History(quantities, walkers);
    this.means = new Float64Array(quantities * walkers);
    this.scatter = new Float64Array(quantities * walkers);
    this.best = new Float64Array(quantities).fill(-Infinity);
  }

  /** `values` is by quantity, then walker. */
  add(values: readonly Float64Array[]): void {
    const { means, scatter, walkers, best, logDensity } = this;
    this.history.add(this.frames, values);
    const weight = 1 / ++this.frames;
    values.forEach((all, q) => {
      for (let w = 0, at = q * walkers; w < walkers; w++, at++) {
        const deviation = all[w] - means[at];
        means[at] += deviation * weight;
        scatter[at] += deviation * (all[w] - means[at]);
      }
    });
    for (let w = 0; w < walkers; w++)
      if (values[logDensity][w] > best[logDensity]) best.set(values.map((all) => all[w]));
  }

  /** Each walker's mean and variance over the frames. */
  moments(quantity: number): { means: Float64Array; variances: Float64Array } {
    const range = [quantity * this.walkers, (quantity + 1) * this.walkers];
    const variances = this.scatter.subarray(...range).map((sum) => sum / Math.max(1, this.frames - 1));
    return { means: this.means.subarray(...range), variances };
  }

  snapshot(): Snapshot {
    const { history, frames, means, scatter, best } = this;
    const kept = new Float64Array(history.frames.length * history.frameLength);
    history.frames.forEach((frame, t) => kept.set(frame, t * frame.length));
    return {
      state: { frames, history: { ...history.state } },
      arrays: {
        history: kept,
        walkerMeans: means.slice(),
        walkerScatter: scatter.slice(),
        best: best.slice(),
      },
    };
  }

  restore({ state, arrays }: Snapshot): void {
    const { frames, history } = state as { frames: number; history: HistoryState };
    this.frames = frames;
    this.means.set(arrays.walkerMeans);
    this.scatter.set(arrays.walkerScatter);
    this.best.set(arrays.best);
    this.history.state = { ...history };
    const { frameLength } = this.history;
    this.history.frames = Array.from({ length: arrays.history.length / frameLength }, (_, t) =>
      arrays.history.slice(t * frameLength, (t + 1) * frameLength),
    );
  }
}
