// A likelihood and its prior, as a density for the samplers.
import {
  logPosterior,
  type Likelihood,
  type PosteriorOptions,
} from '../../../models/diffraction/likelihood.js';
import type { Density } from '../../sample/densities/density.js';
import { orderedPair, type Prior } from '../molecule/prior.js';
import { likelihoodShader } from './shader.js';

/** The standard deviation of (f32 − f64) log L that leaves a posterior as it is. */
const F32_TOLERANCE = 0.1;

export function posteriorDensity(likelihood: Likelihood, prior: Prior): Density {
  const { parameters } = prior;
  const options: PosteriorOptions = { likelihood, ...orderedPair(prior) };
  const { shader, ...rest } = likelihoodShader(likelihood, parameters.length);
  return {
    names: parameters.map(({ name }) => name),
    lower: parameters.map(({ lower }) => lower),
    upper: parameters.map(({ upper }) => upper),
    offset: 0,
    tolerance: F32_TOLERANCE,
    fields: [],
    settings: {},
    ...rest,
    shader: {
      ...shader,
      modules: { density: 'diffraction/posterior' },
      constants: { ...shader.constants, LONGER: options.longer, SHORTER: options.shorter },
    },
    reference: { module: 'diffraction/posterior', options },
    createLogDensity: () => logPosterior(options),
  };
}
