// Hamiltonian Monte Carlo, with a fixed number of leapfrog steps of a random length.
import { real } from '../../../ensemble/fields.js';
import { keysOf, positive, whole } from '../../../job/keys/fields.js';
import { freeDimensions, type Space } from '../plan/space.js';
import { numberThat, tuningKeys, unusedTargetWarnings, withTuning, type TuningOptions } from './keys.js';
import type { Sampler, StepRule } from './sampler.js';

export interface HmcOptions extends TuningOptions {
  name: 'hmc';
  stepSize?: number;
  leapfrogSteps: number;
  jitter: number;
}

export interface HmcSummary {
  /** Among the trajectories whose step was no longer than the mean. */
  divergences?: number;
  /** ⟨exp(−ΔH)⟩ over leapfrog trajectories, which should be 1. */
  boltzmannFactor?: { mean: number; error: number };
}

const DEFAULT_ACCEPTANCE = 0.8;
const MOST_LEAPFROG_STEPS = 1000;

/** A leapfrog step must be so short that it crosses no more than one bound. */
const MAX_STEP_OVER_WIDTH = 1 / 8;

/** The share of trajectories that may diverge without a warning. */
const TOLERATED_DIVERGENCES = 1e-4;

const keys = keysOf('hmc', {
  stepSize: positive().optional(),
  leapfrogSteps: whole(1, MOST_LEAPFROG_STEPS).default(10),
  jitter: numberThat((value) => value >= 0 && value <= 1, 'from 0 to 1').default(0.5),
  ...tuningKeys(DEFAULT_ACCEPTANCE),
}).transform(withTuning);

function stepRule({ stepSize, tune, targetAcceptance }: HmcOptions, space: Space): StepRule {
  const dimensions = freeDimensions(space);
  return {
    first: (scales) =>
      stepSize === undefined
        ? scales.map((scale) => 0.5 * scale * dimensions ** -0.25)
        : space.stiffness.map((stiffness) => stepSize / Math.sqrt(1 + stiffness)),
    maxStepOverWidth: tune || stepSize === undefined ? MAX_STEP_OVER_WIDTH : undefined,
    tuning: tune ? { targetAcceptance, metric: true } : undefined,
  };
}

function divergenceWarnings({ divergences = 0 }: HmcSummary, moves: number): string[] {
  if (divergences <= TOLERATED_DIVERGENCES * moves) return [];
  return [
    `${divergences} trajectories diverged or left the density's domain, so its narrowest parts may have been missed. Raise sampler.targetAcceptance.`,
  ];
}

export const hmc: Sampler<HmcOptions, HmcSummary> = {
  keys,
  shader: 'sample/samplers/hmc',
  reference: 'sample/samplers/hmc',
  needsGradient: true,
  keyWarnings: (options, warmup) => unusedTargetWarnings(options, DEFAULT_ACCEPTANCE, warmup),
  plan: (options, space) => ({
    constants: { LEAPFROG_STEPS: options.leapfrogSteps },
    referenceOptions: { leapfrogSteps: options.leapfrogSteps },
    columns: ['energyError'],
    settingFields: [real('jitter')],
    settings: { jitter: options.jitter },
    tallies: ['divergence'],
    evaluations: options.leapfrogSteps + 1,
    trajectorySteps: options.leapfrogSteps,
    steps: stepRule(options, space),
    averages: [{ name: 'exp(−ΔH)', column: 'energyError', value: (error) => Math.exp(-error) }],
    diagnostics: (tallies, [{ mean, error }]) => ({
      divergences: tallies.accepted('divergence'),
      boltzmannFactor: { mean, error },
    }),
    warnings: divergenceWarnings,
  }),
  countLabels: { divergences: 'trajectories diverged' },
};
