// Runs the sweep points of a dynamics job.
import { demandOf } from '../dynamics/demand.js';
import type { Backend, Kernel, Program } from '../ensemble/backend.js';
import { runEnsemble, warmUp, type Tally } from '../ensemble/run.js';
import { chooseBackend } from './backends.js';
import {
  concludePoint,
  isPlanned,
  recordPoint,
  type PlannedPoint,
  type PointOutcome,
  type SolvedPoint,
} from './point.js';
import type { ResolvedJob } from './resolve.js';
import { describePoint, RESULT_FORMAT, type Point, type Result } from './result.js';
import type { Context } from './task.js';

type AnyPoint = PlannedPoint | SolvedPoint;

/** A point that is solved in one piece counts as one row of this many steps. */
const SOLVED_STEPS = 1e6;

/** Returns a function that takes a point's number and its tally or share so far, and reports on the whole job. */
function progressReporter(
  points: readonly AnyPoint[],
  onProgress: Context['onProgress'],
): (point: number, state: Tally | number) => void {
  const sizes = points.map((point) =>
    isPlanned(point) ? point.plan : { trajectories: 1, expectedSteps: SOLVED_STEPS },
  );
  const before = [{ rows: 0, steps: 0 }];
  sizes.forEach((plan, n) =>
    before.push({
      rows: before[n].rows + plan.trajectories,
      steps: before[n].steps + plan.trajectories * plan.expectedSteps,
    }),
  );
  const all = before[points.length];
  let fraction = 0;
  return (point, state) => {
    const { running, finished, unfinished, failed, steps } =
      typeof state === 'number'
        ? { running: 1, finished: Math.floor(state), unfinished: 0, failed: 0, steps: state * SOLVED_STEPS }
        : state;
    const { expectedSteps, trajectories } = sizes[point];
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
  points: readonly AnyPoint[],
  backend: Backend,
  { signal, batchSize, onProgress }: Context,
): Promise<{ points: Point[]; warnings: string[]; steppingSeconds: number; steps: number }> {
  const report = progressReporter(points, onProgress);
  const programs = new Map<Kernel, Program>();
  const outcome = { points: [] as Point[], warnings: [] as string[], steppingSeconds: 0, steps: 0 };
  const compile = async (kernel: Kernel): Promise<Program> => {
    const program = programs.get(kernel) ?? (await backend.compile(kernel));
    programs.set(kernel, program);
    return program;
  };
  const runPlanned = async (planned: PlannedPoint, point: number): Promise<PointOutcome> => {
    const { kernel, settings, data, trajectories: rows, stride } = planned.plan;
    const ensemble = { seed: planned.seed, point, rows, settings, data, stride, lastStep: settings.lastStep };
    if (!programs.has(kernel)) await warmUp(await compile(kernel), ensemble);
    const began = performance.now();
    const controls = { signal, batchSize, onTally: (tally: Tally): void => report(point, tally) };
    const sums = await runEnsemble(await compile(kernel), kernel.measured, ensemble, controls);
    outcome.steppingSeconds += (performance.now() - began) / 1000;
    outcome.steps += sums.tally.steps;
    const concluded = concludePoint(planned, sums, backend.info);
    const recorded = await recordPoint(planned, ensemble, compile, signal);
    return { ...concluded, point: { ...concluded.point, ...recorded } };
  };
  const solve = async (solved: SolvedPoint, point: number): Promise<PointOutcome> => {
    const began = performance.now();
    const concluded = await solved.solve(signal, (fraction) => report(point, fraction));
    outcome.steppingSeconds += (performance.now() - began) / 1000;
    report(point, 1);
    return concluded;
  };
  for (const [n, point] of points.entries()) {
    signal?.throwIfAborted();
    const concluded = await (isPlanned(point) ? runPlanned(point, n) : solve(point, n));
    outcome.points.push(concluded.point);
    const place = describePoint(point.at);
    outcome.warnings.push(...concluded.warnings.map((text) => (place ? `at ${place}: ${text}` : text)));
  }
  return outcome;
}

export async function runResolved({ job, points }: ResolvedJob, options: Context): Promise<Result> {
  const began = performance.now();
  const plans = points.filter(isPlanned).map(({ plan }) => plan);
  const name = plans.length > 0 ? options.backend : 'cpu';
  const { backend, warning } = await chooseBackend(name, demandOf(plans), options.threads);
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
