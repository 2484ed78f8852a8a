// Diagnostics of chains, each given as one series for each walker.
import { fourierTransform } from '../../../lazy.js';

/** The sum over lags stops at the first that is this many times τ (Sokal's window, as emcee has it). */
const WINDOW = 5;

/** Summed from the first value, so that a constant series has exactly no variance. */
export function shiftedMean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] - values[0];
  return values[0] + sum / values.length;
}

/** With one less than the count as its divisor. */
export function sampleVariance(values: ArrayLike<number>): number {
  const mean = shiftedMean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - mean) ** 2;
  return sum / (values.length - 1);
}

/** With a mean of 0 and a length of 1. */
function standardised(values: Float64Array): Float64Array {
  const [mean, length] = [shiftedMean(values), Math.sqrt(sampleVariance(values) * (values.length - 1))];
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = (values[i] - mean) / length;
  return result;
}

/** Of every pair. It is NaN for a list that does not vary. */
export function correlationMatrix(lists: readonly Float64Array[]): number[][] {
  const units = lists.map(standardised);
  const lower = units.map((a, i) =>
    units.slice(0, i).map((b) => {
      let sum = 0;
      for (let n = 0; n < a.length; n++) sum += a[n] * b[n];
      return sum;
    }),
  );
  return lower.map((row, i) => lower.map((other, j) => (i === j ? 1 : (row[j] ?? other[i]))));
}

/**
 * The integrated autocorrelation time in frames, from the mean of the walkers' autocorrelation functions. It is at
 * least 1, and NaN if no series varies.
 */
export function autocorrelationTime(chains: readonly Float64Array[]): number {
  const frames = chains[0].length;
  if (frames < 2) return NaN;
  const FFT = fourierTransform();
  const fft = new FFT(2 ** Math.ceil(Math.log2(2 * frames)));
  const padded = new Float64Array(fft.size);
  const [spectrum, power] = [0, 1].map(() => new Float64Array(2 * fft.size));
  for (const chain of chains) {
    const [mean, variance] = [shiftedMean(chain), sampleVariance(chain)];
    if (!(variance > 0)) continue;
    for (let t = 0; t < frames; t++) padded[t] = chain[t] - mean;
    fft.realTransform(spectrum, padded);
    // The transform is linear, so one inverse serves for all the walkers.
    for (let at = 0; at <= fft.size; at += 2)
      power[at] += (spectrum[at] ** 2 + spectrum[at + 1] ** 2) / variance;
  }
  fft.completeSpectrum(power);
  fft.inverseTransform(spectrum, power);
  let tau = 1;
  for (let lag = 1; lag < frames; lag++) {
    tau += (2 * spectrum[2 * lag]) / spectrum[0];
    if (lag >= WINDOW * tau) break;
  }
  return Math.max(1, tau);
}

/** Gelman and Rubin's ratio, from the means and variances of chains of one length. */
export function potentialScaleReduction(
  means: ArrayLike<number>,
  variances: ArrayLike<number>,
  length: number,
): number {
  return Math.sqrt((length - 1) / length + sampleVariance(means) / shiftedMean(variances));
}

/** That ratio over the first and second halves of every chain. */
export function splitRHat(chains: readonly Float64Array[]): number {
  const half = chains[0].length >> 1;
  const halves = chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(chain.length - half)]);
  return potentialScaleReduction(halves.map(shiftedMean), halves.map(sampleVariance), half);
}
