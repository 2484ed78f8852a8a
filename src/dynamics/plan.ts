import type { Kernel, Settings } from '../ensemble/backend.js';
import type { PlacedField } from '../ensemble/fields.js';
import type { EnsembleSize } from '../ensemble/size.js';
import { InputError } from '../errors.js';
import { checkLimit } from '../limits.js';
import { dynamicsKernel, measuredLayout, type DynamicsSettings, type System } from './kernel.js';
import { describeMethod, type MethodOptions } from './methods.js';
import { QUANTITIES, quantitiesOf, type Observable } from './observables.js';
import { planStart, type Initial } from './start.js';
import { expectedSteps, sides, stopping, wholeSteps, type Until } from './stopping.js';

/** One sweep point of a job, in atomic units. */
export interface Dynamics {
  method: MethodOptions;
  initial: Initial;
  timestep: number;
  until: Until;
  every?: number;
  trajectories: EnsembleSize;
  observe: Observable[];
}

/** All that is needed to run one sweep point and to read its sums. */
export interface Plan {
  kernel: Kernel;
  settings: DynamicsSettings & Settings;
  data?: Float64Array;
  layout: PlacedField[];
  /** Which of the measured numbers are probabilities that the job asked for, and whether each has a series. */
  probabilities: { at: number; isSeries: boolean }[];
  states: number;
  energyOffset: number;
  /** Whether all trajectories are the same one, which leaves no sampling error. */
  deterministic: boolean;
  trajectories: EnsembleSize;
  expectedSteps: number;
  /** Steps between the frames of a series. */
  stride?: number;
  /** The frames that the series has at least. Without a time to end at, it grows until the last row ends. */
  frames: number;
  /** Why f32 would get it wrong, if that is known beforehand. */
  needsF64?: string;
  warnings: string[];
}

function planSeries(job: Dynamics, lastStep: number): Pick<Plan, 'stride' | 'frames' | 'warnings'> {
  const { every, timestep, until, observe } = job;
  if (every === undefined || quantitiesOf(observe).every((name) => QUANTITIES[name].final)) {
    return { frames: 0, warnings: [] };
  }
  const whole = wholeSteps(every, timestep);
  const stride = whole ?? Math.max(1, Math.round(every / timestep));
  const used = Number((stride * timestep).toPrecision(10));
  return {
    stride,
    frames: until.time === undefined ? 1 : Math.ceil(lastStep / stride) + 1,
    warnings: whole
      ? []
      : [`every (${every}) is not a whole number of time steps, so frames are ${used} apart.`],
  };
}

function endWarnings({ until, observe }: Dynamics, settings: DynamicsSettings): string[] {
  const { lastStep, timestep, initialPosition, dividingPosition, incidence } = settings;
  const warnings = [];
  if (until.time !== undefined && lastStep * timestep > 1.01 * until.time) {
    warnings.push(
      `until.time (${until.time}) is not a whole number of time steps, so the run ends at ${lastStep * timestep}.`,
    );
  }
  // In one dimension, a box leaves no doubt about the side.
  const endsAnywhere = !until.outside || initialPosition.length > 1;
  if (
    observe.includes('scattering') &&
    endsAnywhere &&
    incidence * (initialPosition[0] - dividingPosition) > 0
  ) {
    warnings.push(
      `the start is already past ${dividingPosition}, which divides reflection from transmission, so a trajectory ` +
        'that turns back may count as transmitted. Shift the model so that its barrier is there.',
    );
  }
  return warnings;
}

export function planDynamics(system: System, job: Dynamics): Plan {
  const method = describeMethod(job.method);
  const quantities = quantitiesOf(job.observe);
  const unmeasurable = quantities.find((name) => QUANTITIES[name].hopping && !method.hops);
  if (unmeasurable)
    throw new InputError(`observe: ${unmeasurable} needs a hopping method, not ${job.method.name}`);

  const start = planStart(system, job.initial);
  const { initialPosition, initialMomentum } = start.settings;
  const end = stopping(job.until, job.timestep, system.coordinates);
  const settings = {
    ...end,
    ...sides(end, initialPosition[0], initialMomentum[0]),
    timestep: job.timestep,
    ...start.settings,
    inverseMass: system.mass.map((mass) => 1 / mass),
    modelConstant: system.code.constants,
    ...method.settings,
  };
  const layout = measuredLayout(system, quantities);
  const kernel = dynamicsKernel(system, job.method.name, method, layout);
  const series = planSeries(job, end.lastStep);
  checkLimit('numbers in the series', series.frames * kernel.measured);
  return {
    kernel,
    settings,
    layout,
    probabilities: layout.flatMap(({ name, offset, length = 1 }) => {
      const quantity = QUANTITIES[name as keyof typeof QUANTITIES];
      if (quantity?.over !== 'states') return [];
      return Array.from({ length }, (_, k) => ({
        at: offset + k,
        isSeries: !!series.stride && !quantity.final,
      }));
    }),
    states: system.states,
    energyOffset: system.code.offset,
    deterministic: !method.hops,
    trajectories: job.trajectories,
    expectedSteps: expectedSteps(settings),
    ...series,
    needsF64: start.needsF64,
    warnings: [...system.warnings, ...start.warnings, ...series.warnings, ...endWarnings(job, settings)],
  };
}
