import { autocorrelationTime, shiftedMean } from '../estimates/autocorrelation.js';

/** 16 MB. */
const MOST_NUMBERS = 2 ** 21;
/** There is room for these, however many numbers they have. */
const LEAST_FRAMES = 1024;
const ENOUGH_WALKERS = 64;
/** Frames in an autocorrelation time above which every other one can be spared. */
const WELL_RESOLVED = 8;

export interface HistoryState {
  /** It holds every `walkerStride`th walker of every `spacing`th frame, from frame `first`. */
  walkerStride: number;
  spacing: number;
  first: number;
}

/**
 * As much of a chain as fits in a fixed memory. When that is full it drops every other walker. With few walkers
 * left, it drops every other frame or, if that would hide the autocorrelation, the older half.
 */
export class History {
  state: HistoryState = { walkerStride: 1, spacing: 1, first: 0 };
  /** For each quantity: the kept walkers, and then the mean over all. */
  frames: Float64Array[] = [];

  constructor(
    private readonly quantities: number,
    private readonly allWalkers: number,
  ) {}

  get walkers(): number {
    return Math.ceil(this.allWalkers / this.state.walkerStride);
  }

  get frameLength(): number {
    return this.quantities * (this.walkers + 1);
  }

  /** `values` is by quantity, then walker. */
  add(number: number, values: readonly Float64Array[]): void {
    const { walkerStride, spacing, first } = this.state;
    if (number !== first + this.frames.length * spacing) return;
    const { walkers } = this;
    const frame = new Float64Array(this.frameLength);
    values.forEach((all, q) => {
      for (let w = 0; w < walkers; w++) frame[q * (walkers + 1) + w] = all[w * walkerStride];
      frame[q * (walkers + 1) + walkers] = shiftedMean(all);
    });
    this.frames.push(frame);
    if (this.frames.length * frame.length > MOST_NUMBERS) this.shrink();
  }

  /** One series for each kept walker, or for the first few. */
  chains(quantity: number, most = Infinity): Float64Array[] {
    const { frames, walkers } = this;
    const chains = Array.from({ length: Math.min(walkers, most) }, () => new Float64Array(frames.length));
    frames.forEach((frame, t) => {
      for (let w = 0, at = quantity * (walkers + 1); w < chains.length; w++, at++) chains[w][t] = frame[at];
    });
    return chains;
  }

  /** The mean over all the walkers, frame by frame. */
  means(quantity: number): Float64Array {
    const at = (quantity + 1) * (this.walkers + 1) - 1;
    return Float64Array.from(this.frames, (frame) => frame[at]);
  }

  /** The kept walkers of every `stride`th frame, in one list. */
  pooled(quantity: number, stride: number): Float64Array {
    const { frames, walkers } = this;
    const pool = new Float64Array(Math.ceil(frames.length / stride) * walkers);
    const first = quantity * (walkers + 1);
    for (let at = 0, t = frames.length - 1; t >= 0; at += walkers, t -= stride)
      pool.set(frames[t].subarray(first, first + walkers), at);
    return pool;
  }

  private shrink(): void {
    const { state, frames, walkers } = this;
    const isLong = frames.length > LEAST_FRAMES;
    if (walkers > (isLong ? ENOUGH_WALKERS : 4)) {
      state.walkerStride *= 2;
      const kept = this.walkers;
      this.frames = frames.map((frame) => {
        const smaller = new Float64Array(this.frameLength);
        for (let q = 0, at = 0; q < this.quantities; q++)
          for (let w = 0; w <= kept; w++) smaller[at++] = frame[q * (walkers + 1) + Math.min(2 * w, walkers)];
        return smaller;
      });
    } else if (isLong && this.isSlow()) {
      this.frames = frames.filter((_, t) => t % 2 === 0);
      state.spacing *= 2;
    } else if (isLong) {
      const dropped = frames.length >> 1;
      this.frames = frames.slice(dropped);
      state.first += dropped * state.spacing;
    }
  }

  private isSlow(): boolean {
    for (let q = 0; q < this.quantities; q++)
      if (autocorrelationTime(this.chains(q)) >= WELL_RESOLVED) return true;
    return false;
  }
}
