// Instantaneous decoherence (ID-A): the amplitudes collapse at every attempted hop.
import type { Settings } from '../../../src/ensemble/backend.js';
import type { RowKernel } from '../../ensemble/rows.js';
import { FewestSwitches, type FewestSwitchesOptions } from '../fewest-switches.js';
import { collapse, kernelWithAmplitudes, type AmplitudeRow } from '../own-amplitudes.js';
import { Stepper } from '../trajectory.js';

export function createKernel(
  options: FewestSwitchesOptions,
  settings: Settings,
  data: Float64Array,
): RowKernel<AmplitudeRow> {
  const stepper = new Stepper(options, settings, data);
  const hops = new FewestSwitches(stepper, options);
  return kernelWithAmplitudes(stepper, (row, before, random) => {
    if (hops.attemptHop(row, before, random) !== 'none') collapse(row.amplitudes, row.state);
  });
}
