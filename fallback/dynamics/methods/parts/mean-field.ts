// What a method without hops does: the nuclei feel the density matrix that it reports, scale · c c† + shift.
import type { RowKernel } from '../../../ensemble/rows.js';
import { amplitudeDensity, realProduct } from '../../amplitudes.js';
import type { Inputs } from '../../inputs.js';
import { measurer } from '../../observables.js';
import { drawStart, finishStart, type Start } from '../../start.js';
import { Stepper } from '../../trajectory.js';
import type { Trajectory } from '../../types.js';
import { LocalDiabatisation } from './local-diabatisation.js';

export function meanField(
  inputs: Inputs,
  scale: number,
  setAmplitudes: (row: Trajectory, start: Start) => void,
): RowKernel<Trajectory> {
  const n = inputs[0].constants.STATES as number;
  const shift = (1 - scale) / n;
  const stepper = new Stepper(inputs, (row, rho) => {
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++)
        rho[i * n + j] = scale * realProduct(row, i, row, j) + (i === j ? shift : 0);
    }
  });
  const integrator = new LocalDiabatisation(stepper);
  return {
    start(row, stream) {
      const start = drawStart(stepper, row, stream);
      setAmplitudes(row, start);
      finishStart(stepper, row, start);
    },
    step: (row) => integrator.step(row),
    measure: measurer(stepper, (row) => amplitudeDensity(row, scale, shift)),
  };
}
