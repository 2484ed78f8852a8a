// The Boltzmann density of one adiabatic state of a model. The host evaluates it too, so it is in src/models.
import { boltzmannLogDensity } from '../../../src/models/sampling/boltzmann.js';

export const createDensity = boltzmannLogDensity;
