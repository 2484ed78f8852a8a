// What the methods with decoherence share. Each of their rows has amplitudes of its own.
import { population, propagated } from '../../src/models/nbra/amplitudes.js';
import { zeros } from '../../src/numerics/numbers.js';
import type { Stream } from '../../src/numerics/random.js';
import type { RowKernel } from '../ensemble/rows.js';
import { collapse } from './amplitudes.js';
import type { NbraRow, Stepper } from './trajectory.js';

export interface AmplitudeRow extends NbraRow {
  amplitudes: Float64Array;
}

/** Makes a fewest-switches hop, if one is proposed and accepted. `before` has the amplitudes as the step began. */
export function attemptHop(
  stepper: Stepper,
  row: AmplitudeRow,
  before: Float64Array,
  [toPropose, toAccept]: number[],
): 'none' | 'refused' | 'accepted' {
  const { amplitudes: c, state: active } = row;
  let total = 0;
  for (let j = 0; j < stepper.settings.states; j++)
    total += stepper.probability(stepper.stepData, before, c, active, j);
  const target = toPropose < total ? stepper.propose(active, before, c, total, toPropose) : undefined;
  if (target === undefined) return 'none';
  if (!stepper.accepts(active, target, toAccept)) return 'refused';
  row.state = target;
  return 'accepted';
}

/** `hopAndDecohere` is the method's own part of a step, which follows the propagation. */
export function kernelWithAmplitudes<R extends AmplitudeRow>(
  stepper: Stepper,
  hopAndDecohere: (row: R, before: Float64Array, random: number[], stream: Stream) => void,
): RowKernel<R> {
  const { stepData } = stepper;
  const { states, windows } = stepper.settings;
  const before = new Float64Array(2 * states);
  return {
    start(row, stream) {
      stepper.start(row, stream);
      collapse(row.amplitudes, row.state);
    },
    step(row, stream) {
      const random = stepper.begin(row, stream);
      const c = row.amplitudes;
      for (let k = 0; k < before.length; k++) before[k] = c[k];
      propagated(stepData.data, stepData.propagatorAt, before, c);
      hopAndDecohere(row, before, random, stream);
      stepper.end(row);
    },
    // A sample is the sum of a row from each window.
    measure({ window, step, state, amplitudes, relaxedSteps }) {
      stepData.moveTo(window, step);
      const values = zeros(2 * states + 3);
      values[state] = 1 / windows;
      values[2 * states] = stepData.energy(state) / windows;
      for (let j = 0; j < states; j++) {
        values[states + j] = population(amplitudes, j) / windows;
        values[2 * states + 1] += values[states + j] * stepData.energy(j);
      }
      values[2 * states + 2] = relaxedSteps / windows;
      return values;
    },
  };
}
