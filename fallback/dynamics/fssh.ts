// Fewest-switches surface hopping.
import type { RowKernel } from '../ensemble/rows.js';
import { measurer } from './observables.js';
import { launch } from './start.js';
import { mixedEstimator, Switches } from './switches.js';
import type { Inputs } from './trajectory.js';
import type { Trajectory } from './types.js';

export function createKernel(...inputs: Inputs): RowKernel<Trajectory> {
  const switches = new Switches(inputs);
  return {
    start: (row, stream) => launch(switches.stepper, row, switches.place(row, stream)),
    step(row, stream) {
      switches.integrator.step(row);
      if (switches.isDue(row, stream)) {
        const { threshold, choice, cause } = switches.attemptNumbers(row, stream);
        switches.hopTo(row, switches.target(row, choice), cause);
        switches.setThreshold(row, threshold);
      }
      switches.damp(row);
    },
    measure: measurer(switches.stepper, mixedEstimator),
  };
}
