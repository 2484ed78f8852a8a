// Instantaneous decoherence (ID-A): the amplitudes collapse at every attempted hop.
import type { Settings } from '../../../src/ensemble/backend.js';
import type { RowKernel } from '../../ensemble/rows.js';
import { collapse } from '../amplitudes.js';
import { attemptHop, kernelWithAmplitudes, type AmplitudeRow } from '../own-amplitudes.js';
import { Stepper, type Options } from '../trajectory.js';

export function createKernel(
  options: Options,
  settings: Settings,
  data: Float64Array,
): RowKernel<AmplitudeRow> {
  const stepper = new Stepper(options, settings, data);
  return kernelWithAmplitudes(stepper, (row, before, random) => {
    if (attemptHop(stepper, row, before, random) !== 'none') collapse(row.amplitudes, row.state);
  });
}
