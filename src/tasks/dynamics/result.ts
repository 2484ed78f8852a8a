import type { Convergence } from '../../job/ensembles/convergence.js';
import type { SweptValues } from '../../job/result.js';
import type { TaskResult } from '../../job/task.js';
import type { Molecule } from '../../models/molecule.js';
import type { Observables } from './estimates.js';
import type { Job } from './job.js';
import type { RecordedTrajectory } from './recorder.js';

export interface Point {
  /** The swept keys with their values. */
  at: SweptValues;
  trajectories: { started: number; finished: number; unfinished: number; failed: number };
  /** The times of the frames, when a series is observed. */
  time?: number[];
  observables: Observables;
  /** In a run to a precision. */
  convergence?: Convergence;
  /** The trajectories that the job asked for in full. */
  recorded?: RecordedTrajectory[];
  /** Of a molecular model: its atoms, and how the coordinates move them. */
  molecule?: Molecule;
  /** Of an exact wave packet. */
  grid?: { range: [number, number][]; points: number[] };
}

export type Result = TaskResult<Job, Point>;
