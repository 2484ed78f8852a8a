import type { Settings } from '../../ensemble/backend.js';
import type { EnsemblePlan } from '../../job/ensembles/point.js';
import { strideOf } from '../../job/times.js';
import { checkLimit } from '../../limits.js';
import { times } from '../../numerics/numbers.js';
import { fileWarnings } from './file-warnings.js';
import { assemble, type Assembler } from './kernel/assemble.js';
import { wrappedFormulaWarnings } from './kernel/cell.js';
import {
  measurement,
  observedMeasurements,
  withOffsets,
  type Measurement,
  type PlacedMeasurement,
} from './kernel/measurements.js';
import { setUp, type Setup } from './kernel/setup.js';
import { expectedSteps, stoppingWarnings } from './kernel/stopping.js';
import { hasColumn, type MethodPlan } from './methods/method.js';
import { describeQuantity, scatteringOf, SPREAD_ENERGIES } from './observables.js';
import type { PointJob } from './point-job.js';
import { planRecording, type Recording } from './record.js';
import { isWide, type System } from './system.js';
import { assembleWide } from './wide/assemble.js';
import { setUpWide } from './wide/setup.js';

/** All that is needed to run one sweep point and to read its sums. */
export interface Plan extends EnsemblePlan {
  job: PointJob;
  system: System;
  method: MethodPlan;
  /** Why f32 would get the start wrong, if it would. */
  needsF64?: string;
  isSlowInReference: boolean;
  settings: Settings & { timestep: number; lastStep: number };
  layout: PlacedMeasurement[];
  /** The frames that the series has at least. Without a time to end at, it grows until the last row ends. */
  frames: number;
  recording?: Recording;
  warnings: string[];
}

function planSeries(
  job: PointJob,
  lastStep: number,
  observed: Measurement[],
): Pick<Plan, 'stride' | 'frames' | 'warnings'> {
  const { every, timestep, until } = job;
  if (every === undefined || observed.every(({ name }) => describeQuantity(name).final))
    return { frames: 0, warnings: [] };
  const { stride, warnings } = strideOf('every', every, timestep);
  return { stride, frames: until.time === undefined ? 1 : Math.ceil(lastStep / stride) + 1, warnings };
}

const BY_LEVEL = ['adiabaticPopulation', 'amplitudePopulation', 'reflected'];

/** What the host needs for the warnings, and for the spreads where rows have weights. */
function internalMeasurements(
  job: PointJob,
  { system, method, stopping }: Setup,
  observed: Measurement[],
): Measurement[] {
  const isWeighted = hasColumn(method, 'weight');
  const hasSpreads = observed.some(({ observer }) => SPREAD_ENERGIES.includes(observer));
  // The levels of a multiplet are often degenerate, which matters only to a result that lists them one by one.
  const showsLevels =
    !system.model.spin?.isCoupled || observed.some(({ observer }) => BY_LEVEL.includes(observer));
  return [
    measurement('energyDrift'),
    ...(showsLevels ? [measurement('degenerateShare')] : []),
    measurement('degenerateStart'),
    // Wide rows are normalised at every step.
    ...(method.hasAmplitudes && !isWide(system) ? [measurement('normDrift')] : []),
    ...(method.hasAmplitudes ? [measurement('aliasedMixing')] : []),
    ...(stopping.endsByTime && scatteringOf(job.observe) ? [measurement('approachingShare')] : []),
    ...(job.until.when === undefined ? [] : [measurement('stoppedAtStart')]),
    ...(stopping.box.length > 0 ? [measurement('neverEntered')] : []),
    ...(['abruptMinimum', 'rivalHop'] as const)
      .filter((name) => hasColumn(method, name))
      .map((name) => measurement(name)),
    ...(isWeighted && hasSpreads ? [measurement('weight'), measurement('energySquares', [3])] : []),
  ];
}

function probabilitiesOf(layout: readonly PlacedMeasurement[], hasSeries: boolean): Plan['probabilities'] {
  return layout.flatMap(({ name, offset, shape, formula, histogram }) => {
    const { over, final, population } = describeQuantity(name);
    if (!histogram && (formula || (over !== 'states' && !population))) return [];
    return times(histogram?.bins ?? shape[0], (k) => ({ at: offset + k, isSeries: hasSeries && !final }));
  });
}

function kernelsOf(system: System, job: PointJob): { setup: Setup; assembleWith: Assembler } {
  if (!isWide(system)) {
    const setup = setUp(system, job);
    return { setup, assembleWith: (...inputs) => assemble(setup, ...inputs) };
  }
  const setup = setUpWide(system, job);
  return { setup, assembleWith: (...inputs) => assembleWide(setup, ...inputs) };
}

export function planDynamics(system: System, job: PointJob): Plan {
  const { setup, assembleWith } = kernelsOf(system, job);
  const { method, initial, stopping, parts } = setup;
  const { position, momentum } = initial.mean;
  const observed = observedMeasurements(job, system, setup.formulas, setup.beam);
  const layout = withOffsets([...observed, ...internalMeasurements(job, setup, observed)]);
  const { kernel, settings, data } = assembleWith(layout);
  const series = planSeries(job, stopping.lastStep, observed);
  checkLimit('numbers in the series', series.frames * kernel.measured);
  const moves = momentum.map((p, k) => (p * job.timestep) / system.model.mass[k]);
  const steps = expectedSteps(stopping, position, moves);
  const recording = job.record && planRecording(job, job.record, setup, assembleWith, steps);
  return {
    job,
    system,
    method,
    provider: system.provider,
    kernel: method.leaves === undefined ? kernel : { ...kernel, group: method.leaves },
    settings: settings as Plan['settings'],
    data,
    layout,
    probabilities: probabilitiesOf(layout, series.stride !== undefined),
    deterministic: !method.isRandom && initial.isFixed,
    trajectories: job.trajectories,
    expectedSteps: steps,
    ...series,
    listed: initial.nuclei.pending ?? initial.nuclei.listed?.positions.length,
    recording,
    needsF64: setup.needsF64,
    isSlowInReference: parts.some(({ isSlowInReference }) => isSlowInReference),
    warnings: [
      ...parts.flatMap(({ warnings = [] }) => warnings),
      ...setup.formulas.rowFormulas.flatMap((formula) =>
        job.cell ? wrappedFormulaWarnings(job.cell, formula) : [],
      ),
      ...fileWarnings(job, system.model, initial.nuclei.listed),
      ...series.warnings,
      ...(recording?.warnings ?? []),
      ...stoppingWarnings(job, stopping, setup.dividingSurface, position),
    ],
  };
}
