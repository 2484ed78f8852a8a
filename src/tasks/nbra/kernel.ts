// The kernel of each method, and its settings.
import type { Layout } from '../../../fallback/nbra/data.js';
import type { Kernel, Settings } from '../../ensemble/backend.js';
import { count, real, type Field } from '../../ensemble/fields.js';
import { LIMITS } from '../../limits.js';
import { ACCEPTANCES, listsChances, sharesAmplitudes, windowCount, type Hopping } from './hopping.js';

const STATE_WORDS = Math.ceil(LIMITS.states / 32);

/** Frames in a word of a history. */
export const WORD_FRAMES = 4;

const stored = (field: Field): Field => ({ ...field, stored: true });

export function settingsOf(job: Hopping, layout: Layout): Settings & { lastStep: number } {
  const relaxed = new Uint32Array(STATE_WORDS);
  for (let state = 0; state < job.states; state++)
    if (!job.unrelaxed.includes(state)) relaxed[state >> 5] |= 1 << (state & 31);
  return {
    ...layout,
    timestep: job.timestep,
    thermalEnergy: job.thermalEnergy,
    acceptance: ACCEPTANCES.indexOf(job.method.acceptance),
    collapsesIfRefused: Number(job.method.name === 'id-a'),
    picksAccepted: Number(job.method.successor === 'accepted'),
    frameSteps: job.stride,
    initialState: job.initialState,
    relaxed: [...relaxed],
  };
}

/** With shared amplitudes it measures nothing of use: see histories.ts. */
export function kernelOf(job: Hopping, settings: Settings): Kernel {
  const { states, method } = job;
  // Rounded up, so that series of about one size share a shader.
  const capacity = 4 * Math.ceil(states / 4);
  const isDish = method.name === 'dish';
  const own = sharesAmplitudes(method)
    ? {
        columns: [
          count('frames'),
          count('recent'),
          stored(count('history', Math.ceil(job.steps / job.stride / WORD_FRAMES))),
        ],
        amplitudes: 'nbra/shared_amplitudes',
        module: 'fssh',
        measured: 1,
        operations: 300,
      }
    : {
        columns: [
          real('amplitudes', 2 * capacity),
          real('previous', 2 * capacity),
          ...(isDish ? [count('clocks', capacity)] : []),
        ].map(stored),
        amplitudes: 'nbra/own_amplitudes',
        module: 'decoherence',
        measured: 2 * states + 3,
        operations: 500 + (isDish ? 12 : 8) * states ** 2,
      };
  return {
    columns: [count('window'), count('state'), count('relaxedSteps'), ...own.columns],
    settings: Object.entries(settings).map(([name, value]) =>
      (['timestep', 'thermalEnergy'].includes(name) ? real : count)(
        name,
        Array.isArray(value) ? value.length : undefined,
      ),
    ),
    measured: own.measured,
    operations: own.operations,
    group: windowCount(job),
    shader: {
      modules: { kernel: `nbra/methods/${method.name.replace('-', '_')}`, amplitudes: own.amplitudes },
      constants: {
        CAPACITY: capacity,
        STATE_WORDS,
        FLUX: method.probability === 'flux',
        DEPHASING_INFORMED: method.dephasingInformed ?? false,
        LISTS_CHANCES: listsChances(job),
      },
    },
    reference: { module: `nbra/${own.module}`, options: method },
  };
}
