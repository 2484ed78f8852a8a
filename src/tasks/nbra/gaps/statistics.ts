// Energy gaps, and decoherence times from their fluctuations (Akimov and Prezhdo, J. Phys. Chem. Lett. 4, 3857, 2013).
import { InputError } from '../../../errors.js';
import { mean, square, symmetric, variance } from '../../../numerics/numbers.js';
import { windowsOf, type Energies, type Windows } from './windows.js';

/** A state does not decohere from itself. This is what Libra writes there. */
const DIAGONAL_TIME = 1e10;

/** NaN for a single value. */
function standardError(values: ArrayLike<number>): number {
  return Math.sqrt(variance(values) / (values.length - 1));
}

/** Errors come from the scatter between the windows. */
export type Estimated<Shape> = Record<'mean' | 'error', Shape>;

/** From a matrix of [mean, error]. */
function unzip(matrix: number[][][]): Estimated<number[][]> {
  const [mean, error] = [0, 1].map((k) => matrix.map((row) => row.map((pair) => pair[k])));
  return { mean, error };
}

/** [step][i][j], for as many steps as the shortest window has. */
export function gapSeries(windows: readonly Energies[]): Estimated<number[][][]> {
  const length = windows.reduce((least, window) => Math.min(least, window.length), Infinity);
  const steps = Array.from({ length }, (_, step) =>
    unzip(
      square(windows[0][0].length, (i, j) => {
        const gaps = windows.map((window) => Math.abs(window[step][i] - window[step][j]));
        return [mean(gaps), standardError(gaps)];
      }),
    ),
  );
  return { mean: steps.map(({ mean }) => mean), error: steps.map(({ error }) => error) };
}

export type GapStatistics = Record<
  'meanGaps' | 'decoherenceTimes' | 'decoherenceRates',
  Estimated<number[][]>
>;

/** The mean and the variance of a gap in one window. */
function gapMoments(window: Energies, i: number, j: number): [number, number] {
  const gaps = new Float64Array(window.length);
  for (let step = 0; step < gaps.length; step++) gaps[step] = Math.abs(window[step][i] - window[step][j]);
  const rounding = 4 * Number.EPSILON * Math.max(Math.abs(window[0][i]), Math.abs(window[0][j]));
  // About the first gap, so that the sum of a constant gap is not rounded.
  const spread = variance(gaps.map((gap) => gap - gaps[0]));
  return [mean(gaps), spread > rounding ** 2 ? spread : 0];
}

/** τ = √(12/5) / σ, where σ² is the mean of the windows' variances. */
export function gapStatistics(windows: readonly Energies[]): GapStatistics {
  const states = windows[0][0].length;
  const lower = square(states, (i, j) => {
    if (j >= i) return { gap: [0, 0], time: [DIAGONAL_TIME, 0], rate: [0, 0] };
    const moments = windows.map((window) => gapMoments(window, i, j));
    const [means, variances] = [0, 1].map((k) => moments.map((pair) => pair[k]));
    const rate = Math.sqrt((5 / 12) * mean(variances));
    const relative = standardError(variances) / (2 * mean(variances));
    return {
      gap: [mean(means), standardError(means)],
      time: [1 / rate, relative / rate],
      rate: [rate, relative * rate],
    };
  });
  const whole = (key: 'gap' | 'time' | 'rate'): Estimated<number[][]> =>
    unzip(symmetric(states, (i, j) => lower[j][i][key]));
  return { meanGaps: whole('gap'), decoherenceTimes: whole('time'), decoherenceRates: whole('rate') };
}

/** |E_i − E_j| as [step][i][j], averaged over the windows of one data set or several. */
export function energyGaps(energies: Energies | readonly Energies[], windows?: Windows): number[][][] {
  return gapSeries(windowsOf(energies, windows)).mean;
}

/** [i][j], in atomic units. It is infinite for a gap that never changes, and 10¹⁰ on the diagonal. */
export function decoherenceTimes(energies: Energies | readonly Energies[], windows?: Windows): number[][] {
  return gapStatistics(windowsOf(energies, windows)).decoherenceTimes.mean;
}

/** 1 / τ. It is 0 on the diagonal, and for a time of 0 or `null`: that is how Libra and JSON write "never". */
export function decoherenceRates(times: readonly (readonly (number | null)[])[]): number[][] {
  const isTime = (time: number | null): boolean => time === null || (typeof time === 'number' && time >= 0);
  const isRow = (row: readonly (number | null)[]): boolean =>
    row?.length === times.length && row.every?.(isTime);
  if (!times?.every?.(isRow)) throw new InputError('times must be a square matrix of numbers of 0 or more');
  return square(times.length, (i, j) => (i === j || !times[i][j] ? 0 : 1 / times[i][j]));
}
