import type { EnsemblePoint } from '../../job/ensembles/point.js';
import type { TaskResult } from '../../job/task.js';
import type { Molecule } from '../../models/molecule.js';
import type { Observables } from './estimates.js';
import type { Job } from './job.js';
import type { RecordedTrajectory } from './recorder.js';
import type { StateNames } from './state-names.js';

export interface Point extends EnsemblePoint {
  observables: Observables;
  /** The trajectories that the job asked for in full. */
  recorded?: RecordedTrajectory[];
  /** Of a molecular model: its atoms, and how the coordinates move them. */
  molecule?: Molecule;
  /** Of a model that knows its multiplicities: the names of its states. */
  spin?: StateNames;
  /** Of an exact wave packet. */
  grid?: { range: [number, number][]; points: number[] };
}

export type Result = TaskResult<Job, Point>;
