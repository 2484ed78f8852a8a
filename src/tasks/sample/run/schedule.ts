// Where a chain stops for the host to look at it. No stop depends on the clock, so a resumed run repeats them all.
import { correlationMatrix, shiftedMean } from '../estimates/autocorrelation.js';
import type { ChainOptions } from '../keys/chain.js';
import type { Tuner } from './tuning.js';

/** The mean correlation that successive frames keep, which puts 3 to 6 of them in an autocorrelation time. */
const FRAME_CORRELATION = 0.5;
const LONGEST_INTERVAL = 256;
const LEAST_FRAMES = 100;

/** The size that automatic thinning aims to keep a chain file below: 64 MB. */
const MOST_FILE_NUMBERS = 2 ** 23;

/** Steps count from the one that finds each walker's density, which is step 0. */
export interface ChainProgress {
  step: number;
  /** Steps of the table's rows. Each moves one of a row's walkers, once or in a burst. */
  turn: number;
  /** The warm-up ends here. A run until convergence that finds its walkers still drifting has another. */
  warmup: number;
  /** Steps between frames. While it is being found, `probe` is the next lag to try, and afterwards −1. */
  interval: number;
  probe: number;
  /** Steps between the frames of the file. */
  thin: number;
  nextCheck: number;
  ended: boolean;
  /** By parameter: a periodic one is recorded within half a period of this. */
  centres?: number[];
}

export function initialProgress({ warmup, thin }: ChainOptions): ChainProgress {
  const interval = thin === 'auto' ? 1 : thin;
  return { step: -1, turn: 0, warmup, interval, probe: 0, thin: interval, nextCheck: 0, ended: false };
}

/** A number of steps counts from the last warm-up, and a cap from the first. */
export function lastStep({ warmup, steps }: ChainOptions, progress: Pick<ChainProgress, 'warmup'>): number {
  return typeof steps === 'number' ? progress.warmup + steps : warmup + steps.max;
}

/** The next frame, or the end. An extended run may start between two frames. */
export function samplingStop(options: ChainOptions, progress: ChainProgress): number {
  const { step, warmup, interval } = progress;
  return Math.min(step + interval - ((step - warmup) % interval), lastStep(options, progress));
}

/** The step at which the run is likely to end. */
export function expectedEnd(options: ChainOptions, progress: ChainProgress): number {
  if (progress.ended) return progress.step;
  const last = lastStep(options, progress);
  if (typeof options.steps === 'number') return last;
  return Math.min(last, Math.max(firstCheck(options, progress), progress.nextCheck));
}

/** The next stop in a warm-up, and the next steps at which to tune and to compare frames. */
export function warmupStops(
  options: ChainOptions,
  { step, warmup, probe }: ChainProgress,
  { interval, rounds }: Pick<Tuner, 'interval' | 'rounds'>,
): Record<'next' | 'tuning' | 'probing', number> {
  const began = warmup - options.warmup;
  const round = Math.floor((step - began) / interval) + 1;
  const tuning = round <= rounds ? began + round * interval : Infinity;
  const longest = Math.min(
    LONGEST_INTERVAL,
    options.warmup / 2,
    (lastStep(options, options) - options.warmup) / LEAST_FRAMES,
  );
  const isProbing = options.thin === 'auto' && longest >= 2 && probe >= 0;
  const probing = isProbing ? warmup - 2 ** Math.floor(Math.log2(longest)) + probe : Infinity;
  // Stops that only look for faults, and let a long warm-up be saved.
  const faultCheck = step + Math.max(LONGEST_INTERVAL, interval);
  return { next: Math.min(tuning, probing, faultCheck, warmup), tuning, probing };
}

/** Whether a frame is still correlated with an earlier one. Both are by quantity, then walker. */
export function isCorrelatedWith(frame: readonly Float64Array[], earlier: Float64Array): boolean {
  const correlations = frame
    .filter(({ length }) => length >= 8)
    .map(
      (values, q) =>
        correlationMatrix([values, earlier.subarray(q * values.length, (q + 1) * values.length)])[0][1],
    )
    .filter(Number.isFinite);
  return shiftedMean(correlations) >= FRAME_CORRELATION;
}

/** After each warm-up that has failed, it is further off. */
export function firstCheck(options: ChainOptions, { warmup, interval }: ChainProgress): number {
  return warmup + Math.max(LEAST_FRAMES * interval, warmup - options.warmup);
}

export function fileThinning(
  { steps, thin, walkers }: ChainOptions,
  interval: number,
  dimensions: number,
): number {
  if (thin !== 'auto') return thin;
  const frames = typeof steps === 'number' ? steps / interval : 4 * steps.autocorrelationTimes;
  const excess = (frames * walkers * (dimensions + 1)) / MOST_FILE_NUMBERS;
  return interval * Math.max(1, Math.min(Math.ceil(excess), Math.floor(frames)));
}
