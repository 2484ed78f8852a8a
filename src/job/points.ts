// Runs the sweep points of a dynamics job.
import { demandOf } from '../dynamics/demand.js';
import type { Backend, Kernel, Program } from '../ensemble/backend.js';
import { runEnsemble, warmUp, type Tally } from '../ensemble/run.js';
import { chooseBackend } from './backends.js';
import { concludePoint, isPlanned, type PlannedPoint } from './point.js';
import type { ResolvedJob } from './resolve.js';
import { describePoint, RESULT_FORMAT, type Point, type Result } from './result.js';
import type { Context } from './task.js';

/** Returns a function that takes a point's number and its tally so far, and reports on the whole job. */
function progressReporter(
  points: readonly PlannedPoint[],
  onProgress: Context['onProgress'],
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
  { signal, batchSize, onProgress }: Context,
): Promise<{ points: Point[]; warnings: string[]; steppingSeconds: number; steps: number }> {
  const report = progressReporter(points, onProgress);
  const programs = new Map<Kernel, Program>();
  const outcome = { points: [] as Point[], warnings: [] as string[], steppingSeconds: 0, steps: 0 };
  for (const [point, { at, seed, plan }] of points.entries()) {
    signal?.throwIfAborted();
    const { kernel, settings, data, trajectories: rows, stride } = plan;
    const ensemble = { seed, point, rows, settings, data, stride, lastStep: settings.lastStep };
    let program = programs.get(kernel);
    if (!program) {
      programs.set(kernel, (program = await backend.compile(kernel)));
      await warmUp(program, ensemble);
    }
    const began = performance.now();
    const onTally = (tally: Tally): void => report(point, tally);
    const sums = await runEnsemble(program, kernel.measured, ensemble, { signal, batchSize, onTally });
    outcome.steppingSeconds += (performance.now() - began) / 1000;

    const concluded = concludePoint({ at, seed, plan }, sums, backend.info);
    outcome.steps += sums.tally.steps;
    outcome.points.push(concluded.point);
    const place = describePoint(at);
    outcome.warnings.push(...concluded.warnings.map((text) => (place ? `at ${place}: ${text}` : text)));
  }
  return outcome;
}

export async function runResolved({ job, points: all }: ResolvedJob, options: Context): Promise<Result> {
  const began = performance.now();
  const points = all.filter(isPlanned);
  const plans = points.map(({ plan }) => plan);
  const { backend, warning } = await chooseBackend(options.backend, demandOf(plans), options.threads);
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
