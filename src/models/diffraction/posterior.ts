import type { LogDensity } from '../sampling/target.js';
import { logLikelihoodFunction, type Likelihood } from './likelihood.js';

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
