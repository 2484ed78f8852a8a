import { z } from 'zod';
import { estimates } from '../dynamics/estimates.js';
import { warningsOf } from '../dynamics/warnings.js';
import type { Backend, Kernel, Program } from '../ensemble/backend.js';
import { runEnsemble, warmUp, type Tally } from '../ensemble/run.js';
import { BACKEND_NAMES, chooseBackend, type BackendName } from './backends.js';
import { checked, choice, mustBe, section, whole } from './fields.js';
import type { Job } from './job.js';
import { resolveJob, type PlannedPoint, type ResolvedJob } from './resolve.js';
import { describePoint, RESULT_FORMAT, type Point, type Result } from './result.js';

export interface Progress {
  /** An estimate of the share of the work that is done. It never falls, and ends at 1. */
  fraction: number;
  /** Trajectories that have ended, over all sweep points. */
  done: number;
  total: number;
}

export interface RunOptions {
  /** `'auto'` by default. `'webgpu'` fails rather than fall back. */
  backend?: BackendName;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Threads of the reference. All cores by default. The result does not depend on it. */
  threads?: number;
  /** Trajectories held at once, rounded to a multiple of 256. The result does not depend on it. */
  batchSize?: number;
}

const optionsSchema = section(
  {
    backend: choice('backend', BACKEND_NAMES).default('auto'),
    signal: z.instanceof(AbortSignal, mustBe('an AbortSignal')).optional(),
    onProgress: z
      .custom<RunOptions['onProgress']>((value) => typeof value === 'function', mustBe('a function'))
      .optional(),
    threads: whole(1, 1024).optional(),
    batchSize: whole(1).optional(),
  },
  'a group of options',
);

/** Returns a function that takes a point's number and its tally so far, and reports on the whole job. */
function progressReporter(
  points: readonly PlannedPoint[],
  onProgress: RunOptions['onProgress'],
): (point: number, tally: Tally) => void {
  const before = [{ rows: 0, steps: 0 }];
  points.forEach(({ plan }, n) =>
    before.push({
      rows: before[n].rows + plan.trajectories,
      steps: before[n].steps + plan.trajectories * plan.expectedSteps,
    }),
  );
  const all = before[points.length];
  let fraction = 0;
  return (point, { running, finished, unfinished, failed, steps }) => {
    const { expectedSteps, trajectories } = points[point].plan;
    const ended = finished + unfinished + failed;
    // Rows that outlast the guess stay just short of done.
    const rows = Math.max(ended, Math.min(steps / expectedSteps, ended + 0.95 * running));
    const reached =
      ended === trajectories ? before[point + 1].steps : before[point].steps + rows * expectedSteps;
    fraction = Math.max(fraction, reached / all.steps);
    onProgress?.({ fraction, done: before[point].rows + ended, total: all.rows });
  };
}

async function runPoints(
  points: readonly PlannedPoint[],
  backend: Backend,
  { signal, batchSize, onProgress }: RunOptions,
): Promise<{ points: Point[]; warnings: string[]; steppingSeconds: number; steps: number }> {
  const report = progressReporter(points, onProgress);
  const programs = new Map<Kernel, Program>();
  const outcome = { points: [] as Point[], warnings: [] as string[], steppingSeconds: 0, steps: 0 };
  for (const [point, { at, seed, plan }] of points.entries()) {
    signal?.throwIfAborted();
    const { kernel, settings, trajectories: rows, stride } = plan;
    const ensemble = { seed, point, rows, settings, stride, lastStep: settings.lastStep };
    let program = programs.get(kernel);
    if (!program) {
      programs.set(kernel, (program = await backend.compile(kernel)));
      await warmUp(program, ensemble);
    }
    const began = performance.now();
    const onTally = (tally: Tally): void => report(point, tally);
    const sums = await runEnsemble(program, kernel.measured, ensemble, { signal, batchSize, onTally });
    outcome.steppingSeconds += (performance.now() - began) / 1000;

    const { finished, unfinished, failed, steps } = sums.tally;
    outcome.steps += steps;
    outcome.points.push({
      at,
      trajectories: { started: rows, finished, unfinished, failed },
      ...estimates(plan, sums),
    });
    const place = describePoint(at);
    outcome.warnings.push(
      ...warningsOf(plan, sums, backend.info).map((text) => (place ? `at ${place}: ${text}` : text)),
    );
  }
  return outcome;
}

export async function runResolved({ job, points }: ResolvedJob, given: RunOptions): Promise<Result> {
  const began = performance.now();
  const options = checked(optionsSchema, given, ['options']);
  const plans = points.map(({ plan }) => plan);
  const { backend, warning } = await chooseBackend(options.backend, plans, options.threads);
  try {
    const { steppingSeconds, steps, ...outcome } = await runPoints(points, backend, options);
    return {
      format: RESULT_FORMAT,
      job,
      backend: backend.info,
      timing: { setupSeconds: (performance.now() - began) / 1000 - steppingSeconds, steppingSeconds, steps },
      warnings: [...(warning ? [warning] : []), ...outcome.warnings],
      points: outcome.points,
    };
  } finally {
    await backend.close();
  }
}

/** Runs a job. Rejects with an `InputError` if the job is at fault, and with the signal's reason if it is aborted. */
export async function run(job: Job, options: RunOptions = {}): Promise<Result> {
  return runResolved(resolveJob(job), options);
}
