import { z } from 'zod';
import { InputError, unknownName } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import { checked, converted, isRecord, list, mapping, mustBe, quantity, section } from './fields.js';
import { checkJobSize } from './job-size.js';
import { valueAt } from './paths.js';

/** One swept key. */
export interface Axis {
  path: string;
  values: (number | string)[];
  /** The parts of a range that were given with units, which have yet to be checked against the key. */
  withUnits: string[];
}

const value = z.union([z.number(), z.string()], mustBe('a number or a name'));
const end = z.union([z.number(), z.string()], mustBe('a number'));
const range = section({ from: end, to: end, step: end }, 'a list of values, or {from, to, step}');
const axis = converted<z.infer<typeof range> | (number | string)[]>((spec) =>
  Array.isArray(spec) ? list(value, 'a list of values') : range,
);
const sweepSchema = mapping(axis, 'keys with values, such as {initial.momentum: [10, 20]}');

function expand(path: string, spec: z.infer<typeof range>): number[] {
  const [from, to, step] = (['from', 'to', 'step'] as const).map((key) =>
    checked(quantity(), spec[key], ['sweep', path, key]),
  );
  // The margin keeps an end that rounding puts just out of reach.
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (step === 0 || !(count >= 1)) {
    throw new InputError(`sweep.${path}: steps of ${spec.step} do not lead from ${spec.from} to ${spec.to}`);
  }
  checkLimit('sweep points', count);
  // Rounded at the size of the ends, so that −0.3 and three steps of 0.1 make 0.
  const decimals = 14 - Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to), Math.abs(step))));
  const tidy = (x: number): number =>
    decimals >= 0 && decimals <= 100 ? Number(x.toFixed(decimals)) + 0 : x;
  return Array.from({ length: count }, (_, n) => tidy(from + n * step));
}

function partsWithUnits(path: string, { from, to, step }: z.infer<typeof range>): string[] {
  // A step may be negative where a value may not, so it is tried with its sign removed.
  const parts = [from, to, String(step).replace(/^\s*[-−]/, '')]
    .map(String)
    .filter((text) => Number(text) !== 0);
  const withUnits = parts.filter((text) => Number.isNaN(Number(text)));
  if (withUnits.length === 0 || withUnits.length === parts.length) return withUnits;
  throw new InputError(`sweep.${path}: give from, to and step all with units, or all without`);
}

function checkSweepable(
  path: string,
  job: Record<string, unknown>,
  sweepable: readonly string[],
  named: readonly string[],
): void {
  const [key] = path.split('.');
  if (!sweepable.includes(key)) {
    throw new InputError(
      `sweep: ${unknownName('key', key, sweepable)} Give a whole path, such as initial.momentum.`,
    );
  }
  if (named.includes(key) && path === `${key}.name`)
    throw new InputError(`sweep: write ${key} in place of ${path}`);
  const group = valueAt(job, path);
  const dropped =
    isRecord(group) &&
    Object.keys(group).find(
      (option) => option !== ('name' in group || named.includes(path) ? 'name' : 'file'),
    );
  if (dropped)
    throw new InputError(`sweep: each value replaces the whole ${path}, and would drop ${path}.${dropped}`);
}

export function sweepAxes(
  sweep: unknown,
  job: Record<string, unknown>,
  sweepable: readonly string[],
  named: readonly string[],
): Axis[] {
  const axes = Object.entries(checked(sweepSchema, sweep ?? {}, ['sweep'])).map(([path, spec]): Axis => {
    checkSweepable(path, job, sweepable, named);
    if (Array.isArray(spec)) return { path, values: spec, withUnits: [] };
    return { path, values: expand(path, spec), withUnits: partsWithUnits(path, spec) };
  });
  const points = axes.reduce((points, { values }) => points * values.length, 1);
  checkLimit('sweep points', points);
  // Each point is resolved as a job of its own.
  checkLimit('characters in the jobs of a sweep', points * checkJobSize({ ...job, sweep: undefined }));
  return axes;
}

/** Every combination of one value from each axis. The last axis changes fastest. */
export function combinations(axes: readonly Axis[]): (number | string)[][] {
  return axes.reduce<(number | string)[][]>(
    (partial, { values }) => partial.flatMap((chosen) => values.map((value) => [...chosen, value])),
    [[]],
  );
}
