// The names of the files in a folder of results, and whether a run may write them.
import { accessSync, constants, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { isFolder } from './disk.js';

/** The names that any result takes, whatever it observes. */
export const RESULT_FILES = ['report.html', 'result.json'];

/** A folder that holds any of these is taken, whatever the task. */
const OUTPUT_FILES = [
  'result.csv',
  'series.csv',
  'histograms.csv',
  'trajectories.csv',
  'events.csv',
  'trajectories.h5',
  'coefficients.csv',
  'pairs.csv',
  'gaps.csv',
  'libra.txt',
  ...RESULT_FILES,
];

/** The files of a molecule's points and trajectories. */
const NUMBERED = /^(point_\d+_)?(pop\.txt|trajectory_\d+(_leaf_\d+)?\.(xyz|h5|json))$/;

/** Contents by file name. */
export type OutputFiles = Partial<Record<string, string | Uint8Array>>;

function numberedIn(folder: string): string[] {
  return isFolder(folder) ? readdirSync(folder).filter((name) => NUMBERED.test(name)) : [];
}

/** Refuses, before the run, a folder that its results could not go into. Creates nothing. */
export function checkWritable(folder: string): void {
  let nearest = resolve(folder);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  if (!isFolder(nearest)) throw new InputError(`cannot write to ${folder}: ${nearest} is not a folder`);
  try {
    accessSync(nearest, constants.W_OK);
  } catch {
    throw new InputError(`cannot write to ${folder}: ${nearest} is not writable`);
  }
}

/** Those of `names` that the folder holds. */
export function existingFiles(folder: string, names: readonly string[]): string[] {
  return names.filter((name) => existsSync(join(folder, name)));
}

/** For a message. There may be thousands of trajectories. */
export function fileList(names: readonly string[]): string {
  const numbered = names.filter((name) => NUMBERED.test(name));
  const omitted = new Set(numbered.length > 7 ? numbered.slice(4) : []);
  return (
    names.filter((name) => !omitted.has(name)).join(', ') +
    (omitted.size > 0 ? ` and ${omitted.size} more` : '')
  );
}

export function checkVacant(folder: string, names: readonly string[], advice = 'add --force'): void {
  const found = existingFiles(folder, names);
  if (found.length > 0)
    throw new InputError(`${folder} already holds ${fileList(found)}. Choose another --out, or ${advice}.`);
}

/** Every name in `folder` that a result could replace, if its task has `ownFiles`. */
export function outputNames(folder: string, ownFiles: readonly string[] = []): string[] {
  return [...OUTPUT_FILES, ...numberedIn(folder), ...ownFiles];
}

/** Creates `wanted` or, if that exists, the first of `wanted-2`, `wanted-3` … that does not. */
export function createFreshFolder(wanted: string): string {
  const stem = /^\.{0,2}$/.test(basename(wanted)) ? resolve(wanted) : wanted.replace(/[\\/]+$/, '');
  mkdirSync(dirname(stem), { recursive: true });
  for (let n = 1; ; n++) {
    const folder = n === 1 ? stem : `${stem}-${n}`;
    try {
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}
