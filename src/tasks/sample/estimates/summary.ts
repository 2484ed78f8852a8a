// From a finished chain to its part of a result.
import type { ChainPlan } from '../plan/plan.js';
import type { ChainSummary, Posterior, SampledPoint } from '../result.js';
import type { Chain } from '../run/chain.js';
import type { Tallies } from '../samplers/sampler.js';
import { chainWarnings } from '../warnings.js';
import { correlationMatrix } from './autocorrelation.js';
import { boundWarnings } from './bounds.js';
import type { QuantityStatistics } from './diagnostics.js';
import { plotsOf, quantile } from './plots.js';

/** An average over the chain. `tau` is in steps. A radius of gyration has a list, with one entry for each atom. */
export interface ChainEstimate<Shape = number | number[]> {
  mean: Shape;
  error: Shape;
  tau: Shape;
}

export interface ChainOutcome extends SampledPoint {
  observables: Record<string, ChainEstimate>;
  /** Nearly independent draws, by draw and then parameter. */
  samples: number[][];
  warnings: string[];
}

const PERCENTAGES = [2.5, 16, 50, 84, 97.5];
const MOST_CORRELATED = 100;
const MOST_SAMPLES = 4096;

function posteriorOf(
  statistics: readonly QuantityStatistics[],
  pools: readonly Float64Array[],
  sorted: readonly Float64Array[],
  best: Float64Array,
): Posterior {
  const list = (key: Exclude<keyof QuantityStatistics, 'name' | 'kind'>): number[] =>
    statistics.map((one) => one[key]);
  return {
    names: statistics.map(({ name }) => name),
    mean: list('mean'),
    error: list('error'),
    sd: list('sd'),
    tau: list('tau'),
    effectiveSamples: list('effectiveSamples'),
    rHat: list('rHat'),
    mode: [...best.subarray(0, statistics.length)],
    quantiles: Object.fromEntries(
      PERCENTAGES.map((p) => [p, sorted.map((values) => quantile(values, p / 100))]),
    ),
    ...(pools.length <= MOST_CORRELATED && { correlation: correlationMatrix(pools) }),
  };
}

function observablesOf(
  { density, molecule, estimators = [] }: ChainPlan,
  statistics: readonly QuantityStatistics[],
): ChainOutcome['observables'] {
  const observed = statistics.filter(({ kind }) => kind === 'observable');
  const offset = -density.offset * (molecule?.thermalEnergy ?? 0);
  const estimate = (name: string): ChainEstimate => {
    const parts = observed.filter((one) => one.name === name);
    const [{ mean, error, tau }] = parts;
    const estimator = estimators.find((one) => one === name);
    if (estimator === 'potentialEnergy' || estimator === 'totalEnergy')
      return { mean: mean + offset, error, tau };
    if (estimator !== 'radiusOfGyration') return { mean, error, tau };
    return {
      mean: parts.map((one) => Math.sqrt(one.mean)),
      error: parts.map((one) => one.error && one.error / (2 * Math.sqrt(one.mean))),
      tau: parts.map((one) => one.tau),
    };
  };
  return Object.fromEntries(
    [...new Set(observed.map(({ name }) => name))].map((name) => [name, estimate(name)]),
  );
}

function chainSummary({ shape, space, options, settings, sampler }: ChainPlan, chain: Chain): ChainSummary {
  const { walkers, progress } = chain;
  const { statistics, faults, stepsNeeded, stranded } = chain.checkConvergence();
  const { tallies } = shape;
  const ownTallies: Tallies = {
    acceptance: (name) => walkers.acceptance(tallies[name]),
    accepted: (name) => walkers.total('accepted', tallies[name]),
  };
  const ownAverages = statistics.filter(({ kind }) => kind === 'samplerAverage');
  return {
    walkers: options.walkers,
    warmup: progress.warmup,
    steps: progress.step - progress.warmup,
    thin: progress.thin,
    converged: Object.keys(faults).length === 0,
    stepsNeeded,
    acceptance: walkers.acceptance(tallies.move),
    ...(shape.species > 0 && {
      speciesAcceptance: Object.fromEntries(
        space.species.map((name, s) => [name, walkers.acceptance(tallies.species + s)]),
      ),
    }),
    ...sampler.acceptances?.(ownTallies),
    ...(options.tempering && {
      swapAcceptance: settings.temperingPower
        .slice(1)
        .map((_, rung) => walkers.acceptance(tallies.swap, rung)),
    }),
    ...sampler.diagnostics?.(ownTallies, ownAverages),
    ...(sampler.steps && { stepSize: chain.tuner.settings().stepSize.slice(0, shape.parameters) }),
    stranded,
  };
}

export function summarise(plan: ChainPlan, chain: Chain): ChainOutcome {
  const { statistics, faults } = chain.checkConvergence();
  const { history, best } = chain.record;
  const parameters = statistics.filter(({ kind }) => kind === 'parameter');
  const spacing = history.state.spacing * chain.progress.interval;
  // Frames that are closer than this add little.
  const fastest = Math.min(spacing * history.frames.length, ...parameters.map(({ tau }) => tau || Infinity));
  const stride = Math.max(1, Math.floor(fastest / spacing / 2));
  const pools = parameters.map((_, k) => history.pooled(k, stride));
  const sorted = pools.map((values) => values.toSorted());
  const count = Math.min(MOST_SAMPLES, pools[0].length);
  // By the golden ratio, which falls in step with neither the walkers nor the frames.
  const place = (n: number): number =>
    count < pools[0].length ? Math.floor(((n * 0.6180339887498949) % 1) * pools[0].length) : n;
  const summary = chainSummary(plan, chain);
  const posterior = posteriorOf(parameters, pools, sorted, best);
  return {
    posterior,
    observables: observablesOf(plan, statistics),
    chain: summary,
    plots: plotsOf(plan, history, chain.progress.interval, pools, sorted),
    samples: Array.from({ length: count }, (_, n) => pools.map((values) => values[place(n)])),
    warnings: [
      ...Object.values(faults),
      ...chainWarnings(plan, summary, statistics),
      ...boundWarnings(plan, posterior, sorted),
    ],
  };
}
