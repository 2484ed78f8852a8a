// Mean-field dynamics. The force is −Tr(ρ ∇V), coherences included: without them, energy is not conserved.
import type { DynamicsOptions, DynamicsSettings } from '../../src/dynamics/kernel.js';
import type { RowKernel } from '../ensemble/rows.js';
import { realProduct } from './amplitudes.js';
import { measurer } from './observables.js';
import { Stepper } from './trajectory.js';
import type { Trajectory } from './types.js';

function density(row: Trajectory, rho: Float64Array): void {
  const n = row.energy.length;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) rho[i * n + j] = realProduct(row, i, row, j);
  }
}

export function createKernel(options: DynamicsOptions, settings: DynamicsSettings): RowKernel<Trajectory> {
  const stepper = new Stepper(options, settings, density);
  return {
    start: (row) => stepper.launch(row, stepper.place(row)),
    step: (row) => stepper.step(row),
    measure: measurer(options, stepper),
  };
}
