import type { Kernel, Settings } from '../ensemble/backend.js';
import type { PlacedField } from '../ensemble/fields.js';
import { InputError } from '../errors.js';
import { checkLimit } from '../limits.js';
import { compileJavascript, modelCode } from '../models/code.js';
import type { Model } from '../models/model.js';
import { dynamicsKernel, measuredLayout, type DynamicsSettings, type System } from './kernel.js';
import { describeMethod, type MethodOptions } from './methods.js';
import { QUANTITIES, quantitiesOf, type Observable } from './observables.js';
import { expectedSteps, sides, stopping, wholeSteps, type Until } from './stopping.js';

/** One sweep point of a job, in atomic units. */
export interface Dynamics {
  method: MethodOptions;
  initial: { position: number | number[]; momentum: number | number[]; state: { adiabatic: number } };
  timestep: number;
  until: Until;
  every?: number;
  trajectories: number;
  observe: Observable[];
}

/** All that is needed to run one sweep point and to read its sums. */
export interface Plan {
  kernel: Kernel;
  settings: DynamicsSettings & Settings;
  layout: PlacedField[];
  states: number;
  energyOffset: number;
  /** Whether all trajectories are the same one, which leaves no sampling error. */
  deterministic: boolean;
  trajectories: number;
  expectedSteps: number;
  /** Steps between the frames of a series. */
  stride?: number;
  /** The frames that the series has at least. Without a time to end at, it grows until the last row ends. */
  frames: number;
  warnings: string[];
}

function perCoordinate(key: string, value: number | number[], coordinates: number): number[] {
  // Only 0 stands for all: "momentum: 20" in two dimensions may well mean the first alone.
  const values = value === 0 ? new Array<number>(coordinates).fill(0) : [value].flat();
  if (values.length === coordinates) return values;
  throw new InputError(
    `initial.${key} needs one value for each coordinate: ${coordinates}, not ${values.length}`,
  );
}

function checkStart({ states, code }: System, position: number[], state: number): void {
  if (state >= states) {
    throw new InputError(
      `initial.state.adiabatic is ${state}, out of range: the model's states are 0 to ${states - 1}`,
    );
  }
  const matrix = new Float64Array(states * states);
  const model = compileJavascript(code.javascript)(Float64Array.from(code.constants));
  const common = model.potential(Float64Array.from(position), matrix);
  if (!Number.isFinite(common) || !matrix.every(Number.isFinite)) {
    throw new InputError(
      `the model's potential is infinite or undefined at initial.position, [${position.join(', ')}]`,
    );
  }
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

export function planDynamics(model: Model, job: Dynamics): Plan {
  const system = { states: model.potential.length, coordinates: model.mass.length, code: modelCode(model) };
  const method = describeMethod(job.method);
  const quantities = quantitiesOf(job.observe);
  const unmeasurable = quantities.find((name) => QUANTITIES[name].hopping && !method.hops);
  if (unmeasurable)
    throw new InputError(`observe: ${unmeasurable} needs a hopping method, not ${job.method.name}`);

  const initialPosition = perCoordinate('position', job.initial.position, system.coordinates);
  const initialMomentum = perCoordinate('momentum', job.initial.momentum, system.coordinates);
  checkStart(system, initialPosition, job.initial.state.adiabatic);
  const end = stopping(job.until, job.timestep, system.coordinates);
  const settings = {
    ...end,
    ...sides(end, initialPosition[0], initialMomentum[0]),
    timestep: job.timestep,
    initialPosition,
    initialMomentum,
    initialState: job.initial.state.adiabatic,
    inverseMass: model.mass.map((mass) => 1 / mass),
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
    states: system.states,
    energyOffset: system.code.offset,
    deterministic: !method.hops,
    trajectories: job.trajectories,
    expectedSteps: expectedSteps(settings),
    ...series,
  };
}
