// All that is needed to run the hopping and to read its sums.
import type { Kernel, Settings } from '../../ensemble/backend.js';
import { MOST_WORDS, whyDeviceCannotHold, type Workload } from '../../ensemble/workload.js';
import { layOut, real, type PlacedField } from '../../ensemble/fields.js';
import type { TargetProbability } from '../../ensemble/precision.js';
import { expectedRows, type EnsembleSize } from '../../ensemble/size.js';
import { checkLimit } from '../../limits.js';
import { Histories } from './histories.js';
import { frameSteps, sharesAmplitudes, windowCount, type Hopping } from './hopping.js';
import { kernelOf, settingsOf } from './kernel.js';
import { Tables } from './tables.js';

export interface Plan {
  job: Hopping;
  tables: Tables;
  /** Where rows share their amplitudes. */
  histories?: Histories;
  /** As a backend compiles it. In `kernel`, `measured` counts what the histories give. */
  code: Kernel;
  kernel: Kernel;
  settings: Settings & { lastStep: number };
  data: Float64Array;
  layout: PlacedField[];
  stride?: number;
  probabilities: TargetProbability[];
  trajectories: EnsembleSize;
  expectedSteps: number;
}

/** A step goes through a matrix, or two in DISH, and two steps must keep within llvmpipe's 65,535 iterations. */
const MOST_STATES = { fssh: Infinity, 'id-a': 172, 'id-s': 172, msdm: 172, dish: 120 };

/** The 128 MiB that every device can bind. */
const MOST_DATA = 2 * MOST_WORDS;

export function planHopping(job: Hopping): Plan {
  const { states, method, steps, stride, trajectories } = job;
  checkLimit('numbers in the series', (Math.ceil(steps / stride) + 1) * (2 * states + 3));
  const frames = frameSteps(job);
  const tables = new Tables(job);
  const settings = settingsOf(job, tables.layout);
  const code = kernelOf(job, settings);
  const histories = sharesAmplitudes(method) ? new Histories(code, tables, frames) : undefined;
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
    code,
    settings,
    layout,
    trajectories,
    kernel: { ...code, measured },
    data: tables.data,
    stride: histories ? undefined : stride,
    probabilities: Array.from({ length }, (_, at) => ({ at, isSeries: !histories })),
    expectedSteps: steps,
  };
}

function obstacleOf({ job, code, settings, data }: Plan): string | undefined {
  const { name } = job.method;
  if (job.states > MOST_STATES[name])
    return `The job has ${job.states} states, and the shader of ${name} takes at most ${MOST_STATES[name]}.`;
  if (data.length > MOST_DATA)
    return `The job has ${data.length} numbers in its tables, and the shaders take at most ${MOST_DATA}.`;
  return whyDeviceCannotHold(code, settings);
}

export function workloadOf(plan: Plan): Workload {
  const { job, code } = plan;
  return {
    operations: expectedRows(job.trajectories) * windowCount(job) * job.steps * code.operations,
    kernels: [code],
    obstacle: obstacleOf(plan),
  };
}
