import type { LogDensity } from '../../src/tasks/sample/density.js';
import { logLikelihoodOf } from './likelihood.js';
import type { Likelihood } from './types.js';

export interface PosteriorOptions {
  likelihood: Likelihood;
  /** The places of two parameters that the prior keeps in order. They are the same if there are none. */
  longer: number;
  shorter: number;
}

export function createDensity({ likelihood, longer, shorter }: PosteriorOptions): LogDensity {
  const logLikelihood = logLikelihoodOf(likelihood);
  return { at: (theta) => (theta[longer] < theta[shorter] ? -Infinity : logLikelihood(theta)) };
}
