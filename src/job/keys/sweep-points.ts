// The points of a sweep, for any task.
import type { SweptValues } from '../result.js';
import { drawSeed, isRecord, writtenTemperature } from './fields.js';
import { valueAt, withValue } from './paths.js';
import { combinations, sweepAxes, type Axis } from './sweep.js';

export interface ExpandedSweep<PointJob> {
  points: { at: SweptValues; job: PointJob }[];
  /** What a resolved job has in place of its first point's keys: the sweep in atomic units, and swept names. */
  swept: Record<string, unknown>;
}

/** A user's own parameter may have that name too. */
function isTemperature(path: string): boolean {
  return /(^|\.)temperature$/.test(path) && !/^(model|density)\.|parameters\./.test(path);
}

/** A swept value in atomic units or, for a key such as `model`, its name or its file. */
function sweptValue(job: unknown, path: string, given: number | string): number | string {
  // A list of one is the long form of a lone value.
  const [value] = [valueAt(job, path)].flat();
  if (typeof value === 'string' && isTemperature(path)) return parseFloat(value);
  return (isRecord(value) ? (value.name ?? value.file ?? given) : value) as number | string;
}

/** A value in atomic units as a job must give it. */
function withTemperatureUnit(path: string, value: number | string): number | string {
  return isTemperature(path) && typeof value === 'number' ? writtenTemperature(value) : value;
}

/** The values of each axis as the points have them, in atomic units. */
function resolvedSweep(
  axes: readonly Axis[],
  points: readonly { at: SweptValues }[],
): Record<string, unknown> {
  let stride = points.length;
  const lists = axes.map(({ path, values }) => {
    stride /= values.length;
    return [path, values.map((_, n) => withTemperatureUnit(path, points[n * stride].at[path]))] as const;
  });
  return Object.fromEntries(lists);
}

/** The first point's keys that hold a swept name, with that name bare: its defaults need not suit the others. */
function sweptNames(
  paths: readonly string[],
  { at, job }: { at: SweptValues; job: unknown },
  named: readonly string[],
): Record<string, unknown> {
  const groups = paths.filter((path) => named.includes(path) || isRecord(valueAt(job, path)));
  return groups.toReversed().reduce<Record<string, unknown>>((bare, path) => {
    const [key] = path.split(/[.[]/);
    return { ...bare, [key]: valueAt(withValue({ ...(job as object), ...bare }, path, at[path]), key) };
  }, {});
}

/** Checks every point. At the `named` keys, `name` alone is short for `{name: name}`. */
export function expandSweep<PointJob>(
  { sweep, ...given }: Record<string, unknown>,
  sweepable: readonly string[],
  named: readonly string[],
  check: (document: Record<string, unknown>) => PointJob,
): ExpandedSweep<PointJob> {
  const base: unknown = { ...given, seed: given.seed ?? drawSeed() };
  // A range with units comes in atomic units, and without them.
  const axes = sweepAxes(sweep, given, sweepable, named).map((axis) =>
    axis.withUnits.length > 0
      ? { ...axis, values: axis.values.map((value) => withTemperatureUnit(axis.path, value)) }
      : axis,
  );
  // Outer keys first, so that `model` does not undo `model.mass`.
  const order = [...axes.keys()].sort((a, b) => axes[a].path.length - axes[b].path.length);
  const jobAt = (values: readonly unknown[]): PointJob =>
    check(order.reduce((job, n) => withValue(job, axes[n].path, values[n]), base) as Record<string, unknown>);
  const chosen = combinations(axes);
  axes.forEach(({ withUnits }, n) => withUnits.forEach((text) => jobAt(chosen[0].with(n, text))));
  const points = chosen.map(jobAt).map((job, point) => ({
    at: Object.fromEntries(axes.map(({ path }, n) => [path, sweptValue(job, path, chosen[point][n])])),
    job,
  }));
  if (axes.length === 0) return { points, swept: {} };
  const names = sweptNames(
    order.map((n) => axes[n].path),
    points[0],
    named,
  );
  return { points, swept: { ...names, sweep: resolvedSweep(axes, points) } };
}
