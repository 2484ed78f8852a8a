// Fewest-switches surface hopping.
import type { RowKernel } from '../../ensemble/rows.js';
import type { Inputs } from '../inputs.js';
import { measurer } from '../observables.js';
import { finishStart } from '../start.js';
import { attemptNumbers, setThreshold } from './parts/attempts.js';
import { FewestSwitches, type SwitchingRow } from './parts/fewest-switches.js';
import { mixedEstimator } from './parts/hop.js';

export function createKernel(...inputs: Inputs): RowKernel<SwitchingRow> {
  const switches = new FewestSwitches(inputs);
  return {
    start: (row, stream) => finishStart(switches.stepper, row, switches.drawStart(row, stream)),
    step(row, stream) {
      switches.integrator.step(row);
      if (switches.isDue(row, stream)) {
        const { threshold, choice, cause } = attemptNumbers(row, stream);
        switches.hopTo(row, switches.target(row, choice), cause);
        setThreshold(switches.stepper, row, threshold);
      }
      switches.damp(row);
    },
    measure: measurer(switches.stepper, mixedEstimator),
  };
}
