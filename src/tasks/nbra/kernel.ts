// The kernel of a run, from what all methods share and what the method's description adds.
import type { Kernel, Settings } from '../../ensemble/backend.js';
import { count, real, type Field } from '../../ensemble/fields.js';
import { LIMITS } from '../../limits.js';
import type { DataLayout } from '../../models/nbra/data.js';
import { tabulatesProbabilities, windowCount, type Hopping } from './hopping.js';
import { ACCEPTANCES, type Setting } from './methods/method.js';

const STATE_WORDS = Math.ceil(LIMITS.states / 32);

/** A bit for each state, which is set if a trajectory on it has relaxed. */
function relaxedBits({ states, unrelaxed }: Hopping): number[] {
  const bits = new Uint32Array(STATE_WORDS);
  for (let state = 0; state < states; state++)
    if (!unrelaxed.includes(state)) bits[state >> 5] |= 1 << (state & 31);
  return [...bits];
}

function listSettings(job: Hopping, layout: DataLayout): Setting[] {
  return [
    ...Object.entries<number>({ ...layout }).map(([name, value]): Setting => [count(name), value]),
    [real('timestep'), job.timestep],
    [real('thermalEnergy'), job.thermalEnergy],
    [count('acceptance'), ACCEPTANCES.indexOf(job.method.acceptance)],
    [count('frameSteps'), job.stride],
    [count('initialState'), job.initialState],
    [count('relaxed', STATE_WORDS), relaxedBits(job)],
    ...(job.description.settings?.(job.method) ?? []),
  ];
}

function amplitudeColumns(capacity: number): Field[] {
  return ['amplitudes', 'previous'].map((name) => ({ ...real(name, 2 * capacity), stored: true }));
}

/** With shared amplitudes it measures nothing of use: see histories/histories.ts. */
export function hoppingKernel(
  job: Hopping,
  layout: DataLayout,
): { kernel: Kernel; settings: Settings & { lastStep: number } } {
  const { states, steps, stride, method, description } = job;
  const { sharesAmplitudes } = description;
  // Rounded up, so that series of about one size share a shader.
  const capacity = 4 * Math.ceil(states / 4);
  const settings = listSettings(job, layout);
  const kernel: Kernel = {
    columns: [
      count('window'),
      count('state'),
      count('relaxedSteps'),
      ...(sharesAmplitudes ? [] : amplitudeColumns(capacity)),
      ...(description.columns?.({ capacity, frames: Math.ceil(steps / stride) }) ?? []),
    ],
    settings: settings.map(([field]) => field),
    measured: sharesAmplitudes ? 1 : 2 * states + 3,
    operations: description.operations(states),
    group: windowCount(job),
    shader: {
      modules: {
        kernel: description.shader,
        amplitudes: sharesAmplitudes ? 'nbra/shared_amplitudes' : 'nbra/own_amplitudes',
      },
      constants: {
        CAPACITY: capacity,
        STATE_WORDS,
        TABULATED_PROBABILITIES: tabulatesProbabilities(job),
        ...description.constants?.(method),
      },
    },
    reference: { module: description.reference, options: method },
  };
  const values = Object.fromEntries(settings.map(([{ name }, value]) => [name, value]));
  return { kernel, settings: { ...values, lastStep: steps } };
}
