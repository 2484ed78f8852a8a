// The posterior of a geometry. The host fits the same forward model, so it is in src/models.
import { logPosterior } from '../../src/models/diffraction/likelihood.js';

export const createDensity = logPosterior;
