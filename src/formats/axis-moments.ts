// Axis distribution moments: a table, JSON, or BIGR's folder of .npy files.
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../errors.js';
import type { Lmk } from './coefficients.js';
import { Columns, PICOSECOND } from './columns.js';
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

function readJson(path: string): AxisMoments {
  const text = readText(path);
  try {
    const { lmk, time_ps: times, A: values } = asJson.parse(JSON.parse(text));
    return { lmk, times, values };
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

function readFolder(path: string): AxisMoments {
  const files = namesIn(path)
    .sort()
    .flatMap((name) => {
      const [, l, k] = /^A.*(\d)(\d)\.npy$/.exec(name) ?? [];
      return l ? [{ name, lmk: [Number(l), 0, Number(k)] as const }] : [];
    });
  return {
    lmk: files.map(({ lmk }) => lmk),
    times: readNpyList(join(path, 'times.npy')),
    values: files.map(({ name }) => readNpyList(join(path, name))),
  };
}

function readColumns(path: string): AxisMoments {
  const columns = new Columns(path, 'time_ps, A200, A202 and so on');
  const rows = columns.harmonics('a');
  return {
    lmk: rows.map(({ lmk }) => lmk),
    times: columns.keys(['time', 't'], PICOSECOND),
    values: rows.map(({ suffix }) => columns.keys([`a${suffix}`])),
  };
}

export function readMoments(path: string): AxisMoments {
  const moments = isFolder(path)
    ? readFolder(path)
    : /\.json$/i.test(path)
      ? readJson(path)
      : readColumns(path);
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
