// Fewest switches with the modified simplified decay of mixing (mSDM).
import type { Settings } from '../../../src/ensemble/backend.js';
import { population } from '../../../src/models/nbra/amplitudes.js';
import type { RowKernel } from '../../ensemble/rows.js';
import { FewestSwitches, type FewestSwitchesOptions } from '../fewest-switches.js';
import { kernelWithAmplitudes, scale, type AmplitudeRow } from '../own-amplitudes.js';
import { Stepper } from '../trajectory.js';

interface MsdmOptions extends FewestSwitchesOptions {
  dephasingInformed: boolean;
}

/** c_j ← c_j exp(−r_ja Δt), and the active state takes up what the others lose. */
function damp(
  { stepData, settings }: Stepper,
  { amplitudes: c, state: active }: AmplitudeRow,
  dephasingInformed: boolean,
): void {
  const own = population(c, active);
  if (own === 0) return;
  let lost = 0;
  for (let j = 0; j < settings.states; j++) {
    const gap = dephasingInformed ? Math.abs(stepData.energy(j) - stepData.energy(active)) : 1;
    const factor = Math.exp(-stepData.rate(j, active) * gap * settings.timestep);
    lost += population(c, j) * (1 - factor ** 2);
    scale(c, j, factor);
  }
  scale(c, active, Math.sqrt(own + lost) / Math.sqrt(own));
}

export function createKernel(
  options: MsdmOptions,
  settings: Settings,
  data: Float64Array,
): RowKernel<AmplitudeRow> {
  const stepper = new Stepper(options, settings, data);
  const hops = new FewestSwitches(stepper, options);
  const { probability, dephasingInformed } = options;
  return kernelWithAmplitudes(stepper, (row, before, random) => {
    // The flux is that of the unitary step, so it is taken before the damping.
    if (probability === 'coupling') damp(stepper, row, dephasingInformed);
    hops.attemptHop(row, before, random);
    if (probability === 'flux') damp(stepper, row, dephasingInformed);
  });
}
