// All that is needed to run the hopping and to read its sums.
import type { Kernel } from '../../ensemble/backend.js';
import { MOST_WORDS, whyDeviceCannotHold, type Workload } from '../../ensemble/workload.js';
import { layOut, real } from '../../ensemble/fields.js';
import { expectedRows } from '../../ensemble/size.js';
import type { EnsemblePlan } from '../../job/ensembles/point.js';
import { checkLimit } from '../../limits.js';
import { Histories } from './histories/histories.js';
import { frameSteps, windowCount, type Hopping } from './hopping.js';
import { hoppingKernel } from './kernel.js';
import { Tables } from './tables/tables.js';

export interface Plan extends EnsemblePlan {
  job: Hopping;
  tables: Tables;
  /** Where rows share their amplitudes. */
  histories?: Histories;
  /** It differs from `kernel` only in `measured`, which there counts what the histories give. */
  compiledKernel: Kernel;
}

/** The 128 MiB that every device can bind. */
const MOST_DATA = 2 * MOST_WORDS;

export function planHopping(job: Hopping): Plan {
  const { states, description, steps, stride, trajectories } = job;
  checkLimit('numbers in the series', (Math.ceil(steps / stride) + 1) * (2 * states + 3));
  const frames = frameSteps(job);
  const tables = new Tables(job);
  const { kernel: compiledKernel, settings } = hoppingKernel(job, tables.layout);
  const histories = description.sharesAmplitudes ? new Histories(compiledKernel, tables, frames) : undefined;
  const { fields: layout, width: measured } = layOut(
    histories?.fields ?? [
      ...['adiabaticPopulation', 'amplitudePopulation'].map((name) => real(name, states)),
      ...['activeEnergy', 'amplitudeEnergy', 'relaxedSteps'].map((name) => real(name)),
    ],
  );
  const length = histories ? states * frames.length : 2 * states;
  return {
    job,
    tables,
    histories,
    compiledKernel,
    settings,
    layout,
    trajectories,
    kernel: { ...compiledKernel, measured },
    data: tables.data,
    stride: histories ? undefined : stride,
    probabilities: Array.from({ length }, (_, at) => ({ at, isSeries: !histories })),
    expectedSteps: steps,
  };
}

function obstacleOf({ job, compiledKernel, settings, tables: { data } }: Plan): string | undefined {
  const { name } = job.method;
  const { mostStates = Infinity } = job.description;
  if (job.states > mostStates)
    return `The job has ${job.states} states, and the shader of ${name} takes at most ${mostStates}.`;
  if (data.length > MOST_DATA)
    return `The job has ${data.length} numbers in its tables, and the shaders take at most ${MOST_DATA}.`;
  return whyDeviceCannotHold(compiledKernel, settings);
}

export function workloadOf(plan: Plan): Workload {
  const { job, compiledKernel } = plan;
  return {
    operations: expectedRows(job.trajectories) * windowCount(job) * job.steps * compiledKernel.operations,
    kernels: [compiledKernel],
    obstacle: obstacleOf(plan),
  };
}
