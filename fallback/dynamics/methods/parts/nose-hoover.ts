// Nosé-Hoover chains (Martyna, Tuckerman, Tobias and Klein, Mol. Phys. 87, 1117, 1996). Time is in units of the time
// scale τ and energy in kT, so that the first link has the mass N_f and the others 1.
import { times } from '../../../../src/numerics/numbers.js';
import type { Stepper } from '../../trajectory.js';
import type { Trajectory } from '../../types.js';

export interface NoseHooverRow extends Trajectory {
  chainVelocity: Float64Array;
  /** N_f η₁ + Σ η_j, the only use of the links' positions. */
  chainHeat: number;
}

export class NoseHooverChain {
  private readonly masses: number[];
  private readonly steps: number[];

  constructor(private readonly stepper: Stepper) {
    const { counts, scalars } = stepper;
    this.masses = times(counts.CHAIN_LINKS, (j) => (j === 0 ? scalars.degreesOfFreedom : 1));
    this.steps = times(counts.CHAIN_CYCLES * counts.SUZUKI_WEIGHTS, (n) =>
      n % counts.SUZUKI_WEIGHTS === counts.SUZUKI_WEIGHTS >> 1
        ? scalars.middleChainStep
        : scalars.outerChainStep,
    );
  }

  halfStep(row: NoseHooverRow): void {
    const links = [...this.masses.keys()];
    for (const h of this.steps) {
      for (const j of links.toReversed()) this.kick(row, j, h);
      const scale = Math.exp((-row.chainVelocity[0] * h) / 2);
      row.momentum.forEach((p, k) => (row.momentum[k] = scale * p));
      for (const j of links) row.chainHeat += (this.masses[j] * row.chainVelocity[j] * h) / 2;
      for (const j of links) this.kick(row, j, h);
    }
  }

  energy({ chainVelocity, chainHeat }: NoseHooverRow): number {
    const kinetic = this.masses.reduce((sum, mass, j) => sum + (mass * chainVelocity[j] ** 2) / 2, 0);
    return this.stepper.scalars.thermalEnergy * (kinetic + chainHeat);
  }

  private kick(row: NoseHooverRow, j: number, h: number): void {
    const { masses, stepper } = this;
    const velocity = row.chainVelocity;
    const excess =
      j === 0
        ? (2 * stepper.kineticEnergy(row)) / stepper.scalars.thermalEnergy - masses[0]
        : masses[j - 1] * velocity[j - 1] ** 2 - 1;
    const scale = Math.exp((-(velocity.at(j + 1) ?? 0) * h) / 8);
    velocity[j] = velocity[j] * scale ** 2 + ((excess / masses[j]) * scale * h) / 4;
  }
}
