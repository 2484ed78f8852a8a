// Decoherence-induced surface hopping (Jaeger, Fischer and Prezhdo, J. Chem. Phys. 137, 22A545).
import type { Settings } from '../../../src/ensemble/backend.js';
import { population } from '../../../src/models/nbra/amplitudes.js';
import { sum, times } from '../../../src/numerics/numbers.js';
import { uniforms, type Stream } from '../../../src/numerics/random.js';
import type { RowKernel } from '../../ensemble/rows.js';
import { collapse, kernelWithAmplitudes, projectOut, type AmplitudeRow } from '../own-amplitudes.js';
import { Purpose, Stepper, weightedState, type Options } from '../trajectory.js';

interface DishOptions extends Options {
  successor: 'any' | 'accepted';
}

interface DishRow extends AmplitudeRow {
  /** The step at which each state's clock was last set to 0. */
  clocks: Float64Array;
}

/** Those whose clock has reached their coherence time, 1 / Σ_j |c_j|² r_ij. */
function dueStates({ stepData, settings }: Stepper, { amplitudes, clocks, step }: DishRow): number[] {
  const due = [];
  for (let i = 0; i < settings.states; i++) {
    let rate = 0;
    for (let j = 0; j < settings.states; j++) rate += population(amplitudes, j) * stepData.rate(i, j);
    if ((step - clocks[i]) * settings.timestep * rate >= 1) due.push(i);
  }
  return due;
}

function decohere(
  stepper: Stepper,
  { successor }: DishOptions,
  row: DishRow,
  stream: Stream,
  [toChoose, toCollapse, toPick]: number[],
): void {
  // A clock moves with its state's character, as the active state does.
  row.clocks
    .slice(0, stepper.settings.states)
    .forEach((set, j) => (row.clocks[stepper.stepData.newNumber(j)] = set));
  const due = dueStates(stepper, row);
  if (due.length === 0) return;
  const { amplitudes: c, state: active, step } = row;
  const { states } = stepper.settings;
  const passes = (j: number): boolean =>
    stepper.accepts(active, j, uniforms(stream, Purpose.candidate + j, step)[0]);
  const i = due[Math.floor(toChoose * due.length)];
  row.clocks[i] = step;
  if (toCollapse <= population(c, i)) {
    if (!passes(i)) return;
    collapse(c, i);
    row.state = i;
  } else if (i !== active) projectOut(c, states, i);
  else {
    // Drawn among the accepted states alone, a low state would win however little population it had.
    const isCandidate = (j: number): boolean => j !== i && (successor === 'any' || passes(j));
    const weights = times(states, (j) => (isCandidate(j) ? population(c, j) : 0));
    const target = weightedState(states, (j) => weights[j], toPick * sum(weights));
    if (target === undefined || !passes(target)) return;
    projectOut(c, states, i);
    row.state = target;
  }
}

export function createKernel(
  options: DishOptions,
  settings: Settings,
  data: Float64Array,
): RowKernel<DishRow> {
  const stepper = new Stepper(options, settings, data);
  return kernelWithAmplitudes(stepper, (row, _, random, stream) =>
    decohere(stepper, options, row, stream, random),
  );
}
