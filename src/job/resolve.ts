import { z } from 'zod';
import { systemOf, type System } from '../dynamics/kernel.js';
import { planDynamics } from '../dynamics/plan.js';
import type { Kernel } from '../ensemble/backend.js';
import { checkLimit } from '../limits.js';
import { checked, isRecord, mustBe } from './fields.js';
import type { Job } from './job.js';
import { buildModel } from './model.js';
import { valueAt, withValue } from './paths.js';
import type { PlannedPoint, SolvedPoint } from './point.js';
import { drawSeed } from './prepare.js';
import { checkJob, JOB_SHAPE, NAMED, type PointJob } from './schema.js';
import { combinations, sweepAxes, type Axis } from './sweep.js';

export interface ResolvedJob {
  /** In atomic units and with every default: running it again repeats the result. */
  job: Job;
  points: (PlannedPoint | SolvedPoint)[];
}

/** What `known` holds for a value like `key`, which `create` supplies the first time. */
function once<T>(known: Map<string, T>, key: unknown, create: () => T): T {
  const text = JSON.stringify(key);
  const value = known.get(text) ?? create();
  known.set(text, value);
  return value;
}

function jobAt(base: unknown, axes: readonly Axis[], values: readonly unknown[]): PointJob {
  // Outer keys first, so that `model` does not undo `model.mass`.
  const changes = axes
    .map(({ path }, n) => ({ path, value: values[n] }))
    .sort((a, b) => a.path.length - b.path.length);
  return checkJob(changes.reduce((document, { path, value }) => withValue(document, path, value), base));
}

/** A swept key's value in atomic units or, for a model or a method, its name. */
function sweptValue(job: PointJob, path: string): number | string {
  const value = valueAt(job, path);
  return (isRecord(value) ? value.name : value) as number | string;
}

/** Each axis as a list in atomic units. */
function resolvedSweep(axes: readonly Axis[], points: readonly PlannedPoint[]): Job['sweep'] {
  let stride = points.length;
  return Object.fromEntries(
    axes.map(({ path, values }) => {
      stride /= values.length;
      return [path, values.map((_, n) => points[n * stride].at[path])];
    }),
  );
}

/** Checks every point of a job, before anything runs. */
export function resolveJob(document: unknown): ResolvedJob {
  const { sweep, ...given } = checked(z.record(z.string(), z.unknown(), mustBe(JOB_SHAPE)), document);
  const base = { ...given, seed: given.seed ?? drawSeed() };
  const axes = sweepAxes(sweep, given);
  const chosen = combinations(axes);
  axes.forEach(({ withUnits }, n) => withUnits.forEach((text) => jobAt(base, axes, chosen[0].with(n, text))));

  const jobs = chosen.map((values) => jobAt(base, axes, values));
  const systems = new Map<string, System>();
  // Points with the same code share one kernel object, and so one compilation.
  const kernels = new Map<string, Kernel>();
  let numbers = 0;
  const points = jobs.map((job): PlannedPoint => {
    const at = Object.fromEntries(axes.map(({ path }) => [path, sweptValue(job, path)]));
    const system = once(systems, job.model, () => systemOf(buildModel(job.model)));
    const plan = planDynamics(system, job);
    checkLimit('numbers in the series', (numbers += plan.frames * plan.kernel.measured));
    const kernel = once(kernels, plan.kernel, () => plan.kernel);
    return { at, seed: job.seed, plan: { ...plan, kernel } };
  });
  if (axes.length === 0) return { job: jobs[0], points };
  // A swept model or method stays a bare name: the defaults of the first need not suit the others.
  const names = Object.entries(points[0].at).filter(([path]) => NAMED.includes(path));
  return { job: { ...jobs[0], ...Object.fromEntries(names), sweep: resolvedSweep(axes, points) }, points };
}
