// Axis distribution moments: a table, JSON, or BIGR's folder of .npy files.
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../errors.js';
import type { Lmk } from './coefficients.js';
import { Columns, factorOf, type UnitKeys } from './columns.js';
import { isFolder, namesIn } from './disk.js';
import { readNpy } from './npz.js';
import { readText } from './text.js';

export interface AxisMoments {
  lmk: Lmk[];
  /** In ps. */
  times: number[];
  /** [row][time] */
  values: number[][];
}

const asJson = z.object({
  lmk: z.array(z.tuple([z.number(), z.number(), z.number()])),
  time_ps: z.array(z.number()),
  A: z.array(z.array(z.number())),
});

function readJson(path: string, units?: UnitKeys): AxisMoments {
  const text = readText(path);
  const factor = factorOf('time', units);
  if (factor !== 1)
    units?.warn(
      `${path}: it gives its time in ps, but ${units.place}.timeUnit is ${units.time?.name}, which is used.`,
    );
  try {
    const { lmk, time_ps: times, A: values } = asJson.parse(JSON.parse(text));
    return { lmk, times: times.map((time) => factor * time), values };
  } catch {
    throw new InputError(`${path} is not JSON with the lists lmk, time_ps and A`);
  }
}

function readNpyList(path: string): number[] {
  const { shape, values, imaginary, strings } = readNpy(path);
  if (imaginary || strings || !shape.includes(values.length))
    throw new InputError(`${path} does not hold a list of real numbers`);
  return [...values];
}

function readFolder(path: string, units?: UnitKeys): AxisMoments {
  const files = namesIn(path)
    .sort()
    .flatMap((name) => {
      const [, l, k] = /^A.*(\d)(\d)\.npy$/.exec(name) ?? [];
      return l ? [{ name, lmk: [Number(l), 0, Number(k)] as const }] : [];
    });
  return {
    lmk: files.map(({ lmk }) => lmk),
    times: readNpyList(join(path, 'times.npy')).map((time) => time * factorOf('time', units)),
    values: files.map(({ name }) => readNpyList(join(path, name))),
  };
}

function readColumns(path: string, units?: UnitKeys): AxisMoments {
  const columns = new Columns(
    path,
    'time_ps, A200, A202 and so on',
    units,
    "a table as text, a file that ends in .json, or BIGR's folder of .npy files",
  );
  const rows = columns.harmonics('a');
  return {
    lmk: rows.map(({ lmk }) => lmk),
    times: columns.keys(['time', 't'], 'time'),
    values: rows.map(({ suffix }) => columns.keys([`a${suffix}`])),
  };
}

export function readMoments(path: string, units?: UnitKeys): AxisMoments {
  const moments = isFolder(path)
    ? readFolder(path, units)
    : /\.json$/i.test(path)
      ? readJson(path, units)
      : readColumns(path, units);
  const { lmk, times, values } = moments;
  const faults: [boolean, string][] = [
    [lmk.length === 0, 'holds no moment, such as A200'],
    [new Set(lmk.map(String)).size < lmk.length, 'holds a moment twice'],
    [times.length < 4, 'needs four times or more'],
    [times.some((time, n) => n > 0 && !(time > times[n - 1])), 'has times that do not rise'],
    [
      values.length !== lmk.length ||
        values.some((row) => row.length !== times.length || !row.every(Number.isFinite)),
      'lacks a number for some moment at some time',
    ],
  ];
  const [, fault] = faults.find(([holds]) => holds) ?? [];
  if (fault) throw new InputError(`${path} ${fault}`);
  return moments;
}
