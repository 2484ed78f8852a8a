// Plans the recording of chosen rows in full. A row is the same in any table, so they are run again in one of their own.
import { mostRows } from '../../ensemble/size.js';
import { InputError } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import { range, times } from '../../numerics/numbers.js';
import type { Dynamics } from './dynamics.js';
import { EVENTS } from './kernel/events.js';
import { assemble, type Assembly } from './kernel/assemble.js';
import {
  builtInMeasurement,
  measurement,
  measuringPart,
  placed,
  type PlacedMeasurement,
} from './kernel/measurements.js';
import { moduleOf } from './methods/table.js';
import type { Parts } from './kernel/parts.js';
import type { System } from './system.js';
import { strideOf } from '../../job/times.js';

export interface RecordOptions {
  /** The first so many, or these, counted from 0. */
  trajectories: number | number[];
  every?: number;
}

export interface Recording extends Assembly {
  /** Rising. */
  rows: number[];
  stride: number;
  layout: PlacedMeasurement[];
  warnings: string[];
}

/** A spawn tree is recorded with all its leaves. */
function chosenRows(
  { trajectories }: RecordOptions,
  most: number,
  leaves: number,
  numbersEach: number,
): number[] {
  const isList = Array.isArray(trajectories);
  const last = isList ? trajectories.reduce((a, b) => Math.max(a, b)) : trajectories - 1;
  if (last >= most)
    throw new InputError(`record.trajectories asks for number ${last}, but the job's are 0 to ${most - 1}`);
  checkLimit(
    'numbers in the recorded trajectories',
    (isList ? trajectories.length : trajectories) * leaves * numbersEach,
  );
  const chosen = isList ? [...new Set(trajectories)].sort((a, b) => a - b) : range(trajectories);
  return chosen.flatMap((tree) => times(leaves, (leaf) => tree * leaves + leaf));
}

export function planRecording(
  system: System,
  job: Dynamics,
  options: RecordOptions,
  gathered: Parts,
  steps: number,
): Recording {
  const { parts, formulas, method, end } = gathered;
  const { states } = system;
  const has = (flag: 'WEIGHTED' | 'HAS_ACTIVE_STATE'): boolean => parts.some(({ flags }) => flags?.[flag]);
  const layout = placed([
    measurement('step', [2]),
    ...(['position', 'momentum', 'kineticEnergy', 'potentialEnergy'] as const).map((name) =>
      builtInMeasurement(name, system),
    ),
    measurement('energies', [states]),
    ...(method.hasAmplitudes ? [measurement('amplitudes', [states, 2])] : []),
    ...(has('HAS_ACTIVE_STATE') ? [measurement('activeState')] : []),
    ...(has('WEIGHTED') ? [measurement('rowWeight')] : []),
  ]);
  const added = [
    { flags: { RECORDS: true } },
    ...(method.abilities.includes('hops') ? [EVENTS] : []),
    measuringPart(layout, system),
  ];
  const assembly = assemble(system, moduleOf(job.method), [...parts, ...added], formulas, layout);
  const { stride, warnings } = strideOf(
    'record.every',
    options.every ?? job.every ?? job.timestep,
    job.timestep,
  );
  // Where the length is not known, the run itself keeps to the limit.
  const frames = end.endsByTime || steps < end.lastStep ? Math.ceil(steps / stride) + 1 : 1;
  const rows = chosenRows(
    options,
    mostRows(job.trajectories),
    assembly.flags.LEAVES,
    frames * assembly.kernel.measured,
  );
  return { ...assembly, rows, stride, layout, warnings: options.every === undefined ? [] : warnings };
}
