import { z } from 'zod';
import { InputError } from '../errors.js';
import { thermalEnergy, type Temperature } from '../initial/thermal.js';
import { checkLimit } from '../limits.js';
import { checked, isRecord, list, mustBe, writtenTemperature } from './fields.js';
import type { Job } from './job.js';
import { methodSchema, type AnyMethod } from './method.js';
import { valueAt, withValue } from './paths.js';
import { Planner } from './planner.js';
import type { PlannedPoint, SolvedPoint } from './point.js';
import { drawSeed } from './prepare.js';
import { checkJob, JOB_SHAPE, NAMED, type PointJob } from './schema.js';
import { combinations, sweepAxes, type Axis } from './sweep.js';

export interface ResolvedJob {
  /** In atomic units and with every default: running it again repeats the result. */
  job: Job;
  points: (PlannedPoint | SolvedPoint)[];
}

function isTemperature(path: string): boolean {
  return path.endsWith('.temperature') && !path.startsWith('model.') && !path.includes('parameters.');
}

function jobAt(base: unknown, axes: readonly Axis[], values: readonly unknown[]): PointJob {
  // A range has been turned into atomic units, but a temperature must say so.
  const written = ({ path, withUnits }: Axis, value: unknown): unknown =>
    isTemperature(path) && withUnits.length > 0 && typeof value === 'number'
      ? writtenTemperature(value)
      : value;
  // Outer keys first, so that `model` does not undo `model.mass`.
  const changes = axes
    .map((axis, n) => ({ path: axis.path, value: written(axis, values[n]) }))
    .sort((a, b) => a.path.length - b.path.length);
  return checkJob(changes.reduce((document, { path, value }) => withValue(document, path, value), base));
}

/** A swept key's value as the resolved job has it or, for a model or a method, its name. */
function sweptValue(job: PointJob, path: string): number | string {
  const value = valueAt(job, path);
  // A list is the long form of a lone value.
  return (isRecord(value) ? value.name : Array.isArray(value) ? [value].flat(2)[0] : value) as
    number | string;
}

function placeOf(job: PointJob, axes: readonly Axis[]): PlannedPoint['at'] {
  return Object.fromEntries(
    axes.map(({ path }) => {
      const value = sweptValue(job, path);
      return [path, isTemperature(path) ? thermalEnergy(value as Temperature) : value];
    }),
  );
}

/** Each axis as a list in atomic units. */
function resolvedSweep(axes: readonly Axis[], jobs: readonly PointJob[]): Job['sweep'] {
  let stride = jobs.length;
  return Object.fromEntries(
    axes.map(({ path, values }) => {
      stride /= values.length;
      return [path, values.map((_, n) => sweptValue(jobs[n * stride], path))];
    }),
  );
}

/** Each method's name, with the options in which it differs from others of that name. */
function labelsOf(methods: readonly AnyMethod[]): string[] {
  const shown = (value: unknown): string => JSON.stringify(value ?? null).replaceAll('"', '');
  const labels = methods.map((method) => {
    const namesakes = methods.filter(({ name }) => name === method.name);
    const own = Object.entries(method).filter(([key, value]) =>
      namesakes.some((other) => shown(valueAt(other, key)) !== shown(value)),
    );
    return own.length === 0
      ? method.name
      : `${method.name} (${own.map(([key, value]) => `${key}: ${shown(value)}`).join(', ')})`;
  });
  const repeated = labels.find((label, n) => labels.indexOf(label) < n);
  if (repeated) throw new InputError(`method: ${repeated} is listed twice`);
  return labels;
}

function resolveMethods(
  base: Record<string, unknown>,
  axes: readonly Axis[],
  chosen: readonly unknown[][],
): ResolvedJob {
  const swept = axes.find(({ path }) => path.split('.')[0] === 'method');
  if (swept) throw new InputError(`sweep: ${swept.path} cannot be swept in a job that lists its methods`);
  const methods = checked(list(methodSchema, 'a method, or a list of methods'), base.method, ['method']);
  checkLimit('sweep points', methods.length * chosen.length);
  const labels = labelsOf(methods);
  const planner = new Planner();
  const jobs = methods.map((method) => chosen.map((values) => jobAt({ ...base, method }, axes, values)));
  for (const observable of jobs[0][0].observe) {
    const obstacles = jobs.map(([job]) => planner.obstacle(job, observable));
    if (obstacles.every(Boolean)) throw new InputError(`observe: ${obstacles[0]}`);
  }
  const points = jobs.flatMap((own, n) =>
    own.map((job) => planner.point(planner.narrowed(job), { method: labels[n], ...placeOf(job, axes) })),
  );
  return { job: { ...writtenJob(axes, jobs[0]), method: methods }, points };
}

function writtenJob(axes: readonly Axis[], jobs: readonly PointJob[]): Job {
  if (axes.length === 0) return jobs[0];
  // A swept model or method stays a bare name: the defaults of the first need not suit the others.
  const names = Object.entries(placeOf(jobs[0], axes)).filter(([path]) => NAMED.includes(path));
  return { ...jobs[0], ...Object.fromEntries(names), sweep: resolvedSweep(axes, jobs) };
}

/** Checks every point of a job, before anything runs. */
export function resolveJob(document: unknown): ResolvedJob {
  const { sweep, ...given } = checked(z.record(z.string(), z.unknown(), mustBe(JOB_SHAPE)), document);
  const base = { ...given, seed: given.seed ?? drawSeed() };
  const axes = sweepAxes(sweep, given);
  const chosen = combinations(axes);
  const single = Array.isArray(given.method) ? { ...base, method: 'ehrenfest' } : base;
  axes.forEach(({ withUnits }, n) =>
    withUnits.forEach((text) => jobAt(single, axes, chosen[0].with(n, text))),
  );
  if (Array.isArray(given.method)) return resolveMethods(base, axes, chosen);

  const jobs = chosen.map((values) => jobAt(base, axes, values));
  const planner = new Planner();
  const points = jobs.map((job) => {
    if (job.record && job.method.name === 'exact')
      throw new InputError('record needs a trajectory method, not exact');
    return planner.point(job, placeOf(job, axes));
  });
  return { job: writtenJob(axes, jobs), points };
}
