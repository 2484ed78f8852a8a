// The table of tasks. It alone in this folder knows them, and it loads a task's code only when a job names it.
import type { DiffractionJob } from '../tasks/diffraction/job.js';
import type { Job } from '../tasks/dynamics/job.js';
import type { NbraJob } from '../tasks/nbra/job.js';
import type { FrequenciesJob } from '../tasks/molecule/frequencies/task.js';
import type { InitialConditionsJob } from '../tasks/molecule/initial-conditions/task.js';
import type { OptimiseJob } from '../tasks/molecule/optimise/task.js';
import type { SampleJob } from '../tasks/sample/task.js';
import type { SurfaceJob } from '../tasks/surface/task.js';
import type { Presenter, Task, TaskResult } from './task.js';

export const TASKS = {
  dynamics: {
    task: () => import('../tasks/dynamics/task.js'),
    presenter: () => import('../tasks/dynamics/report/presenter.js'),
  },
  surface: {
    task: () => import('../tasks/surface/task.js'),
    presenter: () => import('../tasks/surface/report/presenter.js'),
  },
  sample: {
    task: () => import('../tasks/sample/task.js'),
    presenter: () => import('../tasks/sample/report/presenter.js'),
  },
  diffraction: {
    task: () => import('../tasks/diffraction/task.js'),
    presenter: () => import('../tasks/diffraction/report/presenter.js'),
  },
  nbra: {
    task: () => import('../tasks/nbra/task.js'),
    presenter: () => import('../tasks/nbra/report/presenter.js'),
  },
  optimise: {
    task: () => import('../tasks/molecule/optimise/task.js'),
    presenter: () => import('../tasks/molecule/optimise/presenter.js'),
  },
  frequencies: {
    task: () => import('../tasks/molecule/frequencies/task.js'),
    presenter: () => import('../tasks/molecule/frequencies/presenter.js'),
  },
  'initial-conditions': {
    task: () => import('../tasks/molecule/initial-conditions/task.js'),
    presenter: () => import('../tasks/molecule/initial-conditions/presenter.js'),
  },
} satisfies Record<string, { task(): Promise<Task>; presenter(): Promise<Presenter<never>> }>;

export const TASK_NAMES = Object.keys(TASKS) as (keyof typeof TASKS)[];

export async function presenterOf({ job }: TaskResult): Promise<Presenter> {
  return (await TASKS[(job.task ?? 'dynamics') as keyof typeof TASKS].presenter()) as Presenter;
}

/** A hopswarm job. `npm run schema` makes job.schema.json from this type. */
export type AnyJob =
  | Job
  | SurfaceJob
  | SampleJob
  | DiffractionJob
  | NbraJob
  | OptimiseJob
  | FrequenciesJob
  | InitialConditionsJob;
