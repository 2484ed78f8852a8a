// What a run of the samplers gives. A value that does not exist is NaN, which JSON writes as `null`.
import type { SamplerSummary } from './samplers/table.js';

/** Each list has an entry for each of `names`. */
export interface Posterior {
  names: string[];
  mean: number[];
  /** The standard error of the mean, allowing for correlation. */
  error: number[];
  sd: number[];
  /** The integrated autocorrelation time, in steps. */
  tau: number[];
  effectiveSamples: number[];
  rHat: number[];
  mode: number[];
  /** By percentage: 2.5, 16, 50, 84 and 97.5. */
  quantiles: Record<string, number[]>;
  /** Left out for more than 100 parameters. */
  correlation?: number[][];
}

export interface ChainSummary extends SamplerSummary {
  walkers: number;
  /** The steps that were dropped, and those after them. */
  warmup: number;
  steps: number;
  /** Steps between the frames of the chain file. */
  thin: number;
  converged: boolean;
  /** The length at which the autocorrelation times could be trusted. */
  stepsNeeded: number;
  acceptance: number;
  speciesAcceptance?: Record<string, number>;
  /** For each pair of neighbouring replicas, coldest first. */
  swapAcceptance?: number[];
  /** Of each parameter, after tuning. */
  stepSize?: number[];
  /** The numbers of the walkers that are far below the others, or never moved. */
  stranded: number[];
}

/** Counts in equal bins. */
export interface Marginal {
  from: number;
  to: number;
  counts: number[];
}

/** What the report draws, for the first few parameters that vary. */
export interface ChainPlots {
  names: string[];
  /** The steps of the traces, counted from the end of the warm-up. */
  steps: number[];
  /** [name][walker][step] for a few walkers. The log-density follows the names. */
  traces: number[][][];
  marginals: Marginal[];
  /** [i][j] for j < i: counts in the marginals' bins, with the bin of j changing fastest. */
  pairs: number[][][];
}

export interface SampledPoint {
  posterior: Posterior;
  chain: ChainSummary;
  plots: ChainPlots;
}
