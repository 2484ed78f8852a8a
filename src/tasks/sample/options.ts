// How a density is to be sampled. Every key is described in docs/sampling.md.

export interface MetropolisOptions {
  name: 'metropolis';
  moves: 'gaussian' | 'single-atom';
  /** One for all, or one for each species or parameter. */
  stepSize?: number | Record<string, number>;
  movementRatio?: number;
  internalRatio?: number;
  tune: boolean;
  targetAcceptance: number;
}

export interface HmcOptions {
  name: 'hmc';
  stepSize?: number;
  leapfrogSteps: number;
  jitter: number;
  tune: boolean;
  targetAcceptance: number;
}

export type SamplerOptions =
  | MetropolisOptions
  | HmcOptions
  | { name: 'stretch'; scale: number }
  | { name: 'differential-evolution'; gamma?: number };

export type SamplerName = SamplerOptions['name'];

/** When a chain that has no set length is long enough. */
export interface Convergence {
  autocorrelationTimes: number;
  effectiveSamples: number;
  max: number;
}

export interface ChainOptions {
  sampler: SamplerOptions;
  tempering?: { replicas: number; hottest: number };
  walkers: number;
  warmup: number;
  steps: number | Convergence;
  thin: number | 'auto';
}
