import type { Settings } from '../../ensemble/backend.js';
import type { EnsembleSize } from '../../ensemble/size.js';
import { checkLimit } from '../../limits.js';
import type { Molecule } from '../../models/molecule.js';
import { times } from '../../numerics/numbers.js';
import type { Dynamics } from './dynamics.js';
import { assemble, type Assembly } from './kernel/assemble.js';
import {
  measurement,
  measuringPart,
  observedMeasurements,
  placed,
  type Measurement,
  type PlacedMeasurement,
} from './kernel/measurements.js';
import { moduleOf } from './methods/table.js';
import { describeQuantity, scatteringOf, SPREAD_ENERGIES } from './observables.js';
import { partsOf, type Parts } from './kernel/parts.js';
import { planRecording, type Recording } from './record.js';
import { endWarnings, expectedSteps } from './kernel/stopping.js';
import type { System } from './system.js';
import { strideOf } from '../../job/times.js';

/** All that is needed to run one sweep point and to read its sums. */
export interface Plan extends Assembly, Pick<Parts, 'deterministic' | 'needsF64' | 'provision'> {
  settings: Settings & { timestep: number; lastStep: number };
  layout: PlacedMeasurement[];
  /** Which of the measured numbers are probabilities that the job asked for, and whether each has a series. */
  probabilities: { at: number; isSeries: boolean }[];
  coordinates: string[];
  molecule?: Molecule;
  energyOffset: number;
  trajectories: EnsembleSize;
  expectedSteps: number;
  /** Steps between the frames of a series. */
  stride?: number;
  /** The frames that the series has at least. Without a time to end at, it grows until the last row ends. */
  frames: number;
  /** How many configurations the start goes through. */
  listed?: number;
  /** Whether those come from a Markov chain, so that any of them stand for the rest. */
  isDrawn: boolean;
  quadratureError?: number;
  /** How to make a row smaller, as a sentence, if there is a way. */
  economy?: string;
  recording?: Recording;
  warnings: string[];
}

const EXPLICIT_BATH =
  'Rescaling along the velocity makes each mode of the bath a coordinate. method.rescale: gradient-difference does not.';

function planSeries(
  job: Dynamics,
  lastStep: number,
  observed: Measurement[],
): Pick<Plan, 'stride' | 'frames' | 'warnings'> {
  const { every, timestep, until } = job;
  if (every === undefined || observed.every(({ name }) => describeQuantity(name).final))
    return { frames: 0, warnings: [] };
  const { stride, warnings } = strideOf('every', every, timestep);
  return { stride, frames: until.time === undefined ? 1 : Math.ceil(lastStep / stride) + 1, warnings };
}

/** What the host needs for the warnings, and for the spreads where rows have weights. */
function unlistedMeasurements(
  job: Dynamics,
  { parts, method, end }: Parts,
  observed: Measurement[],
): Measurement[] {
  const isWeighted = parts.some(({ flags }) => flags?.WEIGHTED);
  const hasSpreads = observed.some(({ observer }) => SPREAD_ENERGIES.includes(observer));
  return [
    ...(['energyDrift', 'degenerateShare', 'degenerateStart'] as const).map((name) => measurement(name)),
    ...(method.hasAmplitudes ? [measurement('normDrift'), measurement('aliasedMixing')] : []),
    ...(end.endsByTime && scatteringOf(job.observe) ? [measurement('approachingShare')] : []),
    ...(job.until.when === undefined ? [] : [measurement('stoppedAtStart')]),
    ...(end.box.length > 0 ? [measurement('neverEntered')] : []),
    ...(isWeighted && hasSpreads ? [measurement('weight'), measurement('energySquares', [3])] : []),
  ];
}

export function planDynamics(system: System, job: Dynamics): Plan {
  const gathered = partsOf(system, job);
  const { parts, formulas, method, nuclei, end } = gathered;
  const observed = observedMeasurements(job, system, gathered);
  const layout = placed([...observed, ...unlistedMeasurements(job, gathered, observed)]);
  const assembly = assemble(
    system,
    moduleOf(job.method),
    [...parts, measuringPart(layout, system)],
    formulas,
    layout,
  );
  const series = planSeries(job, end.lastStep, observed);
  checkLimit('numbers in the series', series.frames * assembly.kernel.measured);
  const { position, momentum } = gathered.mean;
  const moves = momentum.map((p, k) => (p * job.timestep) / system.model.mass[k]);
  const steps = expectedSteps(end, position, moves);
  const recording = job.record && planRecording(system, job, job.record, gathered, steps);
  return {
    ...assembly,
    settings: assembly.settings as Plan['settings'],
    layout,
    probabilities: layout.flatMap(({ name, offset, shape, histogram }) => {
      const { over, final } = describeQuantity(name);
      if (over !== 'states' && !histogram) return [];
      return times(histogram?.bins ?? shape[0], (k) => ({
        at: offset + k,
        isSeries: series.stride !== undefined && !final,
      }));
    }),
    coordinates: system.names,
    molecule: system.model.molecule,
    energyOffset: system.code.offset,
    deterministic: gathered.deterministic,
    trajectories: job.trajectories,
    expectedSteps: steps,
    ...series,
    listed: nuclei.pending ?? nuclei.listed?.positions.length,
    isDrawn: job.initial.drawn !== undefined,
    quadratureError: method.quadratureError,
    economy:
      'collective' in system.model && 'rescale' in job.method && job.method.rescale === 'velocity'
        ? EXPLICIT_BATH
        : undefined,
    recording,
    needsF64: gathered.needsF64,
    provision: gathered.provision,
    warnings: [
      ...parts.flatMap(({ warnings = [] }) => warnings),
      ...series.warnings,
      ...(recording?.warnings ?? []),
      ...endWarnings(job, end, gathered.sides, position),
    ],
  };
}
