// Whether a saved chain is that of a model at a temperature.
import { adiabatsOf } from '../../../models/adiabats.js';
import type { Model } from '../../../models/model.js';
import { sampleVariance } from '../estimates/autocorrelation.js';

/** A few samples of a chain, with the log-densities that it saved for them. */
export interface SavedSamples {
  /** By sample, then bead, then coordinate. */
  positions: Float64Array;
  logDensities: Float64Array;
}

/** Three times the scatter that a sampler allows f32. */
const TOLERANCE = 0.03;

/** By sample, then adiabatic state: a ring polymer's energy over its number of beads. */
function polymerEnergies(model: Model, { positions, logDensities }: SavedSamples, kT: number): number[][] {
  const { mass, potential } = model;
  const adiabats = adiabatsOf(model);
  const beads = positions.length / logDensities.length / mass.length;
  return Array.from(logDensities, (_, sample) => {
    const bead = (b: number): Float64Array =>
      positions.subarray((sample * beads + (b % beads)) * mass.length).subarray(0, mass.length);
    let sums = potential.map(() => 0);
    for (let b = 0; b < beads; b++) {
      const [x, next] = [bead(b), bead(b + 1)];
      const spring = mass.reduce((sum, m, k) => sum + (m * (beads * kT * (x[k] - next[k])) ** 2) / 2, 0);
      const { energies } = adiabats(x);
      sums = sums.map((sum, state) => sum + (energies[state] + spring) / beads);
    }
    return sums;
  });
}

/** Whether the log-densities are −E/kT of some adiabatic state, up to a constant. The model must have no separate bath. */
export function isBoltzmann(model: Model, savedSamples: SavedSamples, kT: number): boolean {
  if (savedSamples.logDensities.length < 2) return true;
  const energies = polymerEnergies(model, savedSamples, kT);
  return model.potential.some((_, state) => {
    const residuals = energies.map((levels, n) => savedSamples.logDensities[n] + levels[state] / kT);
    return Math.sqrt(sampleVariance(residuals)) <= TOLERANCE;
  });
}
