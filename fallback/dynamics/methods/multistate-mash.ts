// Multi-state MASH (Runeson and Manolopoulos, J. Chem. Phys. 159, 094115, 2023).
import type { RowKernel } from '../../ensemble/rows.js';
import { amplitudeDensity, changeBasis, mostPopulated } from '../amplitudes.js';
import type { Inputs } from '../inputs.js';
import { measurer } from '../observables.js';
import { drawStart, finishStart } from '../start.js';
import { activeDensity, Stepper } from '../trajectory.js';
import type { HoppingRow } from './parts/hop.js';
import { focusedAmplitudes, leadingAmplitudes } from './parts/mapping.js';
import { mashStep } from './parts/mash-hops.js';

export function createKernel(...inputs: Inputs): RowKernel<HoppingRow> {
  const stepper = new Stepper(inputs, activeDensity);
  const alpha = stepper.scalars.mappingScale;
  return {
    start(row, stream) {
      const start = drawStart(stepper, row, stream);
      changeBasis(
        stepper.conditions.FOCUSED ? focusedAmplitudes(start, alpha) : leadingAmplitudes(start),
        start.basis,
        row,
      );
      row.activeState = mostPopulated(row);
      finishStart(stepper, row, start);
    },
    step: mashStep(stepper),
    measure: measurer(stepper, (row) => amplitudeDensity(row, alpha, (1 - alpha) / stepper.states)),
  };
}
