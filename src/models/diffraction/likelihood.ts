import { dot } from '../../numerics/numbers.js';
import type { LogDensity } from '../sampling/target.js';
import { coefficientFunction, type ForwardModel } from './coefficients.js';

export interface Likelihood {
  model: ForwardModel;
  /** [q][row], in units in which the scale is 1, or near 1 if it is marginalised. */
  values: number[][];
  /**
   * [q][row]: the weights that turn misfits into independent residuals of unit variance. The last is for the row
   * itself and any others for the rows before it, so independent errors have [1/σ] and a missing value has [0].
   */
  whitening: number[][][];
  marginalised: boolean;
}

/** Coefficients, flat as [q][row], in units of their errors and with the correlations of those taken out. */
export function whiten(whitening: Likelihood['whitening'], flat: ArrayLike<number>): Float64Array {
  const white = new Float64Array(flat.length);
  let at = 0;
  for (const ring of whitening) {
    for (const weights of ring) {
      for (let n = 0; n < weights.length; n++) white[at] += weights[n] * flat[at + 1 - weights.length + n];
      at++;
    }
  }
  return white;
}

export interface Comparison {
  /** (D − scale · C)/σ */
  residuals: Float64Array;
  /** The best one if it is marginalised, or else 1. */
  scale: number;
  /** Σ (C/σ)², which is the precision of a free scale. */
  signal: number;
}

export function comparisonFunction({
  model,
  values,
  whitening,
  marginalised,
}: Likelihood): (theta: ArrayLike<number>) => Comparison {
  const coefficients = coefficientFunction(model);
  const data = whiten(whitening, values.flat());
  return (theta) => {
    const residuals = whiten(whitening, coefficients(theta));
    const signal = dot(residuals, residuals);
    const scale = marginalised ? dot(residuals, data) / signal : 1;
    for (let i = 0; i < data.length; i++) residuals[i] = data[i] - scale * residuals[i];
    return { residuals, scale, signal };
  };
}

/** −χ²/2. Integrating over a scale with a flat prior leaves that at the best scale, less ½ ln Σ (C/σ)². */
export function logLikelihoodFunction(likelihood: Likelihood): (theta: ArrayLike<number>) => number {
  const compare = comparisonFunction(likelihood);
  return (theta) => {
    const { residuals, signal } = compare(theta);
    return -0.5 * (dot(residuals, residuals) + (likelihood.marginalised ? Math.log(signal) : 0));
  };
}

export interface PosteriorOptions {
  likelihood: Likelihood;
  /** The places of two parameters that the prior keeps in order. They are the same if there are none. */
  longer: number;
  shorter: number;
}

export function logPosterior({ likelihood, longer, shorter }: PosteriorOptions): LogDensity {
  const logLikelihood = logLikelihoodFunction(likelihood);
  return { at: (theta) => (theta[longer] < theta[shorter] ? -Infinity : logLikelihood(theta)) };
}
