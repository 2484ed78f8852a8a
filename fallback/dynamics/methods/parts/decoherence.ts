// Corrections for the overcoherence of fewest switches.
import { sum } from '../../../../src/numerics/numbers.js';
import { populations, scaleAmplitude } from '../../amplitudes.js';
import type { Stepper } from '../../trajectory.js';
import type { Trajectory } from '../../types.js';

/** Scales the inactive amplitudes, and gives the active one the population that they lose. */
export function shrinkInactive(row: Trajectory, factor: (state: number) => number): void {
  const active = row.activeState;
  const before = populations(row);
  before.forEach((_, i) => scaleAmplitude(row, i, i === active ? 1 : factor(i)));
  const wanted = before[active] + sum(before) - sum(populations(row));
  // An amplitude of 0 has no phase to keep.
  if (before[active] > 1e-200) scaleAmplitude(row, active, Math.sqrt(wanted / before[active]));
  else row.real[active] = Math.sqrt(Math.max(0, wanted));
}

/** Energy-based decoherence (Granucci and Persico, J. Chem. Phys. 126, 134114, 2007): τ = (1 + C / K) / |ΔE|. */
export function dampInactive(stepper: Stepper, row: Trajectory): void {
  const kinetic = stepper.kineticEnergy(row);
  if (kinetic <= 0) return;
  const lifetime = (j: number): number =>
    (1 + stepper.scalars.decoherenceEnergy / kinetic) / Math.abs(row.energy[j] - row.energy[row.activeState]);
  const decay = (j: number): number => Math.exp(-stepper.timestep / lifetime(j));
  // In SHARC's form, that is the decay of a population.
  shrinkInactive(row, stepper.conditions.DAMPS_POPULATIONS ? (j) => Math.sqrt(decay(j)) : decay);
}
