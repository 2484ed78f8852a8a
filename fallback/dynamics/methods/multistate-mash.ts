// Multi-state MASH (Runeson and Manolopoulos, J. Chem. Phys. 159, 094115, 2023).
import type { RowKernel } from '../../ensemble/rows.js';
import { amplitudeDensity, changeBasis, normalise, type Amplitudes } from '../amplitudes.js';
import type { Inputs } from '../inputs.js';
import { measurer } from '../observables.js';
import { drawStart, finishStart, type Start } from '../start.js';
import { activeDensity, Stepper } from '../trajectory.js';
import type { HoppingRow } from './parts/hop.js';
import { focusedAmplitudes, normalAmplitudes } from './parts/mapping.js';
import { mashStep, mostPopulated } from './parts/mash-hops.js';

/** Uniform over the part of the unit sphere on which the state that was drawn has the largest population. */
function leadingAmplitudes(start: Start): Amplitudes {
  const c = normalAmplitudes(start);
  normalise(c);
  const leader = mostPopulated(c);
  for (const part of [c.real, c.imaginary])
    [part[leader], part[start.state]] = [part[start.state], part[leader]];
  return c;
}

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
