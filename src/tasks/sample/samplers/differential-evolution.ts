// Ter Braak's differential-evolution move.
import { real } from '../../../ensemble/fields.js';
import { keysOf, positive } from '../../../job/keys/fields.js';
import { freeDimensions } from '../plan/space.js';
import type { Sampler } from './sampler.js';

export interface DifferentialEvolutionOptions {
  name: 'differential-evolution';
  gamma?: number;
}

export const differentialEvolution: Sampler<DifferentialEvolutionOptions> = {
  keys: keysOf('differential-evolution', { gamma: positive().optional() }),
  shader: 'sample/samplers/differential_evolution',
  reference: 'sample/samplers/differential-evolution',
  usesOtherWalkers: true,
  plan: ({ gamma }, space) => ({
    settingFields: [real('gamma')],
    // The default is the best for a Gaussian.
    settings: { gamma: gamma ?? 2.38 / Math.sqrt(2 * freeDimensions(space)) },
  }),
};
