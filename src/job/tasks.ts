// The table of tasks. It alone in this folder knows them, and it loads a task's code only when a job names it.
import type { DiffractionJob } from '../tasks/diffraction/job.js';
import type { Job, LaserJob } from '../tasks/dynamics/job.js';
import type { FrequenciesJob } from '../tasks/molecule/frequencies/task.js';
import type { InitialConditionsJob } from '../tasks/molecule/initial-conditions/task.js';
import type { OptimiseJob } from '../tasks/molecule/optimise/task.js';
import type { NbraJob } from '../tasks/nbra/job.js';
import type { SampleJob } from '../tasks/sample/task.js';
import type { SurfaceJob } from '../tasks/surface/job.js';
import { isRecord } from './keys/fields.js';
import type { ExternalReport, Presenter, Task, TaskResult, Verifier } from './task.js';

export interface TaskEntry {
  task(): Promise<Task>;
  presenter(): Promise<Presenter<never>>;
  /** For `hopswarm verify`. */
  verifier?(): Promise<Verifier>;
  /** For `hopswarm report`, given files that are not a result. */
  externalReporter?(): Promise<{ reportExternal(places: string[]): Promise<ExternalReport> }>;
  /** The files that it writes for later jobs to read. Another task's run leaves them alone. */
  ownFiles?: readonly string[];
  /** Whether it writes a chain file as it runs. */
  writesChain?: boolean;
  /** Its own keys at which a lone string is short for a group, each with the key that the string has there. */
  shortForms?: Readonly<Record<string, string>>;
}

const ENTRIES = {
  dynamics: {
    task: () => import('../tasks/dynamics/task.js'),
    presenter: () => import('../tasks/dynamics/report/presenter.js'),
    verifier: () => import('../tasks/dynamics/verify.js'),
    externalReporter: () => import('../tasks/dynamics/report/external.js'),
  },
  surface: {
    task: () => import('../tasks/surface/task.js'),
    presenter: () => import('../tasks/surface/report/presenter.js'),
  },
  sample: {
    task: () => import('../tasks/sample/task.js'),
    presenter: () => import('../tasks/sample/report/presenter.js'),
    writesChain: true,
  },
  diffraction: {
    task: () => import('../tasks/diffraction/task.js'),
    presenter: () => import('../tasks/diffraction/report/presenter.js'),
    writesChain: true,
    shortForms: { density: 'name' },
  },
  nbra: {
    task: () => import('../tasks/nbra/task.js'),
    presenter: () => import('../tasks/nbra/report/presenter.js'),
  },
  optimise: {
    task: () => import('../tasks/molecule/optimise/task.js'),
    presenter: () => import('../tasks/molecule/optimise/presenter.js'),
    ownFiles: ['optimised.xyz'],
  },
  frequencies: {
    task: () => import('../tasks/molecule/frequencies/task.js'),
    presenter: () => import('../tasks/molecule/frequencies/presenter.js'),
    ownFiles: ['optimised.xyz', 'frequencies.molden', 'frequencies.json'],
  },
  'initial-conditions': {
    task: () => import('../tasks/molecule/initial-conditions/task.js'),
    presenter: () => import('../tasks/molecule/initial-conditions/presenter.js'),
    ownFiles: ['initial-conditions.json'],
  },
} satisfies Record<string, TaskEntry>;

type TaskName = keyof typeof ENTRIES;

export const TASKS: Record<TaskName, TaskEntry> = ENTRIES;

export const TASK_NAMES = Object.keys(TASKS) as TaskName[];

/** Of a job that names none. */
export const DEFAULT_TASK: TaskName = 'dynamics';

/** Of a job that need not have been checked. Nothing if it names a task that does not exist. */
export function taskEntryOf(job: unknown): TaskEntry | undefined {
  const given = (isRecord(job) ? job.task : undefined) ?? DEFAULT_TASK;
  const name = TASK_NAMES.find((known) => known === given);
  return name && TASKS[name];
}

export function presenterOf({ job }: TaskResult): Promise<Presenter> {
  return taskEntryOf(job)!.presenter();
}

/** A hopswarm job. `npm run schema` makes job.schema.json from this type. */
export type AnyJob =
  | Job
  | LaserJob
  | SurfaceJob
  | SampleJob
  | DiffractionJob
  | NbraJob
  | OptimiseJob
  | FrequenciesJob
  | InitialConditionsJob;
