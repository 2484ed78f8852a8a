// What the methods with decoherence share. Each of their rows has amplitudes of its own.
import { population, propagated } from '../../src/models/nbra/amplitudes.js';
import { zeros } from '../../src/numerics/numbers.js';
import type { Stream } from '../../src/numerics/random.js';
import type { RowKernel } from '../ensemble/rows.js';
import type { NbraRow, Stepper } from './trajectory.js';

export interface AmplitudeRow extends NbraRow {
  /** Each real part is followed by its imaginary part. */
  amplitudes: Float64Array;
}

export function scale(c: Float64Array, state: number, factor: number): void {
  c[2 * state] *= factor;
  c[2 * state + 1] *= factor;
}

/** The phase of the one amplitude that is left has no effect. */
export function collapse(c: Float64Array, state: number): void {
  c.fill(0);
  c[2 * state] = 1;
}

/** Does nothing if there is nothing else. */
export function projectOut(c: Float64Array, states: number, state: number): void {
  let rest = 0;
  for (let j = 0; j < states; j++) if (j !== state) rest += population(c, j);
  if (rest === 0) return;
  for (let j = 0; j < states; j++) scale(c, j, j === state ? 0 : 1 / Math.sqrt(rest));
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
