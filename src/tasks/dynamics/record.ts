// Plans the recording of chosen rows in full. A row is the same in any table, so they are run again in one of their own.
import { count, real } from '../../ensemble/fields.js';
import { mostRows } from '../../ensemble/size.js';
import { InputError } from '../../errors.js';
import { strideOf } from '../../job/times.js';
import { checkLimit } from '../../limits.js';
import { range, times } from '../../numerics/numbers.js';
import type { Assembler, Assembly } from './kernel/assemble.js';
import {
  builtInMeasurement,
  measurement,
  withOffsets,
  type PlacedMeasurement,
} from './kernel/measurements.js';
import type { Part } from './kernel/part.js';
import type { Setup } from './kernel/setup.js';
import { hasColumn } from './methods/method.js';
import type { PointJob, RecordOptions } from './point-job.js';

export interface Recording extends Assembly {
  /** Rising. */
  rows: number[];
  stride: number;
  layout: PlacedMeasurement[];
  warnings: string[];
}

export const MOST_EVENTS = 2000;

/** Step, state before, state after, and whether it was accepted. */
export const EVENT_COUNTS = 4;

/** The columns in which a recorded trajectory keeps its attempts to hop. */
const EVENTS: Part = {
  constants: { MOST_EVENTS },
  columns: [count('eventCounts', EVENT_COUNTS * MOST_EVENTS), real('eventGap', MOST_EVENTS)].map((field) => ({
    ...field,
    stored: true,
  })),
};

/** Of one sweep point. Three files for each of hundreds take gigabytes, and hold no more than trajectories.h5. */
const MOST_SEPARATE = 100;

/** Whether each of `count` recorded trajectories of a molecule is written in the formats of other programs. */
export function hasSeparateFiles(
  options: Pick<RecordOptions, 'separateFiles'> | undefined,
  count: number,
): boolean {
  return options?.separateFiles ?? count <= MOST_SEPARATE;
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
  job: PointJob,
  options: RecordOptions,
  setup: Setup,
  assemble: Assembler,
  steps: number,
): Recording {
  const { system, method, stopping } = setup;
  const { states } = system;
  const layout = withOffsets([
    measurement('step', [2]),
    ...(['position', 'momentum', 'kineticEnergy', 'potentialEnergy'] as const).map((name) =>
      builtInMeasurement(name, system),
    ),
    measurement('energies', [states]),
    ...(method.hasAmplitudes ? [measurement('amplitudes', [states, 2])] : []),
    ...(hasColumn(method, 'activeState') ? [measurement('activeState')] : []),
    ...(hasColumn(method, 'weight') ? [measurement('rowWeight')] : []),
  ]);
  const events = hasColumn(method, 'hops') ? [EVENTS] : [];
  const assembly = assemble(layout, [{ constants: { RECORDS: true } }, ...events]);
  const { stride, warnings } = strideOf(
    'record.every',
    options.every ?? job.every ?? job.timestep,
    job.timestep,
  );
  // Where the length is not known, the run itself keeps to the limit.
  const frames = stopping.endsByTime || steps < stopping.lastStep ? Math.ceil(steps / stride) + 1 : 1;
  const rows = chosenRows(
    options,
    mostRows(job.trajectories),
    method.leaves ?? 1,
    frames * assembly.kernel.measured,
  );
  const omitted =
    system.model.molecule && options.separateFiles === undefined && !hasSeparateFiles(options, rows.length)
      ? [
          `the ${rows.length} recorded trajectories are in trajectories.h5. More than ${MOST_SEPARATE} get no XYZ, H5MD and JSON ` +
            'files of their own, unless record.separateFiles is true.',
        ]
      : [];
  return {
    ...assembly,
    rows,
    stride,
    layout,
    warnings: [...(options.every === undefined ? [] : warnings), ...omitted],
  };
}
