// Corrections for the overcoherence of fewest switches.
import { sum } from '../../../../src/numerics/numbers.js';
import { populations, scaleAmplitude } from '../../amplitudes.js';
import type { KernelInputs } from '../../inputs.js';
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

/**
 * What a step leaves of an amplitude whose state is `gap` from the active one, by energy-based decoherence
 * (Granucci and Persico, J. Chem. Phys. 126, 134114, 2007): τ = (1 + C / K) / |ΔE|.
 */
export function dampingFactor(
  { conditions, scalars, timestep }: KernelInputs,
  kinetic: number,
  gap: number,
): number {
  const lifetime = (1 + scalars.decoherenceEnergy / kinetic) / Math.abs(gap);
  const decay = Math.exp(-timestep / lifetime);
  // In SHARC's form, that is the decay of a population.
  return conditions.DAMPS_POPULATIONS ? Math.sqrt(decay) : decay;
}

export function dampInactive(stepper: Stepper, row: Trajectory): void {
  const kinetic = stepper.kineticEnergy(row);
  if (kinetic <= 0) return;
  shrinkInactive(row, (j) => dampingFactor(stepper, kinetic, row.energy[j] - row.energy[row.activeState]));
}
