// What a chain says of each quantity, and whether it can be believed.
import type { RecordedQuantity } from '../run/frame.js';
import type { ChainRecord } from '../run/record.js';
import {
  autocorrelationTime,
  shiftedMean,
  potentialScaleReduction,
  splitRHat,
  sampleVariance,
} from './autocorrelation.js';

export interface QuantityStatistics extends RecordedQuantity {
  mean: number;
  sd: number;
  error: number;
  /** In steps. */
  tau: number;
  /** The τ that would give `error`. In a chain that is far too short, it is nearer the truth than `tau`. */
  tauOfError: number;
  effectiveSamples: number;
  rHat: number;
  /** How far the first tenth of the chain is from its second half, in standard errors. */
  drift: number;
}

/** With fewer, the scatter of their means is too rough a measure. */
const LEAST_WALKERS_TO_COMPARE = 8;

function driftOf({ history, walkers }: ChainRecord, quantity: number, sd: number, tau: number): number {
  const means = history.means(quantity);
  if (history.state.first > 0 || means.length < 10) return 0;
  const parts = [means.subarray(0, means.length / 10), means.subarray(means.length / 2)];
  const variance =
    parts.reduce((sum, { length }) => sum + Math.min(1, Math.max(1, tau) / length), 0) / walkers;
  return Math.abs(shiftedMean(parts[0]) - shiftedMean(parts[1])) / (sd * Math.sqrt(variance)) || 0;
}

/** The typical standard deviation within the second half of a walker's series. */
function lateSpread(chains: readonly Float64Array[]): number {
  return Math.sqrt(shiftedMean(chains.map((chain) => sampleVariance(chain.subarray(chain.length / 2)))));
}

function statisticsOf(
  record: ChainRecord,
  quantity: RecordedQuantity,
  q: number,
  interval: number,
): QuantityStatistics {
  const { history, frames, walkers } = record;
  const spacing = history.state.spacing * interval;
  const steps = frames * interval;
  const { means, variances } = record.moments(q);
  const between = walkers > 1 ? sampleVariance(means) : 0;
  const squares = walkers * (frames - 1) * shiftedMean(variances) + frames * (walkers - 1) * between;
  const sd = Math.sqrt(squares / (walkers * frames - 1));
  const chains = history.chains(q);
  const tau = autocorrelationTime(chains) * spacing;
  const effectiveSamples = (walkers * steps) / tau;
  // The scatter of the walkers' means also shows a slow tail that the window of τ cuts off.
  const comparable = walkers >= LEAST_WALKERS_TO_COMPARE || Number.isNaN(tau);
  const error = Math.max(
    sd / Math.sqrt(effectiveSamples) || 0,
    comparable ? Math.sqrt(between / walkers) : 0,
  );
  const tauOfError = walkers * steps * (error / sd) ** 2;
  // The walkers that the history has dropped must count too.
  const unsplit = history.walkers < walkers ? potentialScaleReduction(means, variances, frames) : 0;
  return {
    ...quantity,
    mean: shiftedMean(means),
    sd,
    error: Number.isNaN(sd) ? NaN : error,
    tau,
    tauOfError,
    effectiveSamples,
    rHat: Math.max(splitRHat(chains), unsplit),
    // A few walkers that come in from far away would hide behind the spread that they cause.
    drift: driftOf(
      record,
      q,
      (quantity.kind === 'logDensity' && lateSpread(chains)) || sd,
      tauOfError / spacing,
    ),
  };
}

/** `interval` is the number of steps between frames. */
export function quantityStatistics(
  record: ChainRecord,
  quantities: readonly RecordedQuantity[],
  interval: number,
): QuantityStatistics[] {
  return quantities.map((quantity, q) => statisticsOf(record, quantity, q, interval));
}

function median(values: Float64Array): number {
  return values.toSorted()[values.length >> 1];
}

/** The walkers whose log-density stays far below the best walker's, and those that never moved while most did. */
export function strandedWalkers(record: ChainRecord, logDensity: number, accepted: Float64Array): number[] {
  const { means, variances } = record.moments(logDensity);
  // The floor is the spread that a Gaussian would have, for chains too short to show their own.
  const spread = Math.max(Math.sqrt(median(variances)), Math.sqrt(logDensity / 2));
  const lowest = means.reduce((a, b) => Math.max(a, b)) - 5 - 6 * spread;
  const mostMoved = median(accepted) >= 20;
  return [...means.keys()].filter((w) => means[w] < lowest || (mostMoved && accepted[w] === 0));
}
