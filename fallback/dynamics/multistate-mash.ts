// Multi-state MASH (Runeson and Manolopoulos, J. Chem. Phys. 159, 094115, 2023).
import type { RowKernel } from '../ensemble/rows.js';
import { amplitudeDensity, changeBasis, normalise, type Amplitudes } from './amplitudes.js';
import { activeDensity } from './hop.js';
import { focusedAmplitudes, normalAmplitudes } from './mapping.js';
import { measurer } from './observables.js';
import { mostPopulated, overtakingStep } from './overtaking.js';
import { launch, place, type Start } from './start.js';
import { Stepper, type Inputs } from './trajectory.js';
import type { Trajectory } from './types.js';

/** Uniform over the part of the unit sphere on which the state that was drawn has the largest population. */
function leadingAmplitudes(start: Start): Amplitudes {
  const c = normalAmplitudes(start);
  normalise(c);
  const leader = mostPopulated(c);
  for (const part of [c.real, c.imaginary])
    [part[leader], part[start.state]] = [part[start.state], part[leader]];
  return c;
}

export function createKernel(...inputs: Inputs): RowKernel<Trajectory> {
  const stepper = new Stepper(inputs, activeDensity);
  const alpha = stepper.scalars.mappingScale;
  return {
    start(row, stream) {
      const start = place(stepper, row, stream);
      changeBasis(
        stepper.flags.FOCUSED ? focusedAmplitudes(start, alpha) : leadingAmplitudes(start),
        start.basis,
        row,
      );
      row.activeState = mostPopulated(row);
      launch(stepper, row, start);
    },
    step: overtakingStep(stepper),
    measure: measurer(stepper, (row) => amplitudeDensity(row, alpha, (1 - alpha) / stepper.states)),
  };
}
