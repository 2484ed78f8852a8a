import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, messageOf } from '../errors.js';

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
  'report.html',
  'result.json',
] as const;

/** What one job leaves for the next to read. */
const HANDED_ON: Partial<Record<string, HandedOn[]>> = {
  optimise: ['optimised.xyz'],
  frequencies: ['optimised.xyz', 'frequencies.molden', 'frequencies.json'],
  'initial-conditions': ['initial-conditions.json'],
};

type HandedOn = 'optimised.xyz' | `frequencies.${'molden' | 'json'}` | 'initial-conditions.json';

/** The files of a molecule's points and trajectories. */
type NumberedFile = `${string}pop.txt` | `${string}trajectory_${string}`;
const NUMBERED = /^(point_\d+_)?(pop\.txt|trajectory_\d+(_leaf_\d+)?\.(xyz|h5|json))$/;

export type OutputFiles = Partial<
  Record<(typeof OUTPUT_FILES)[number] | HandedOn | NumberedFile, string | Uint8Array>
>;

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function numberedIn(folder: string): string[] {
  return isFolder(folder) ? readdirSync(folder).filter((name) => NUMBERED.test(name)) : [];
}

/** Refuses, before the run, a folder that its results could not go into. Creates nothing. */
export function checkWritable(folder: string): void {
  let nearest = resolve(folder);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  if (!statSync(nearest).isDirectory())
    throw new InputError(`cannot write to ${folder}: ${nearest} is not a folder`);
  try {
    accessSync(nearest, constants.W_OK);
  } catch {
    throw new InputError(`cannot write to ${folder}: ${nearest} is not writable`);
  }
}

/** Those of `names` that the folder holds. */
export function present(folder: string, names: readonly string[]): string[] {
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
  const found = present(folder, names);
  if (found.length > 0)
    throw new InputError(`${folder} already holds ${fileList(found)}. Choose another --out, or ${advice}.`);
}

/** The names that a result of `task` takes, whatever it observes. */
export function usualNames(task = 'dynamics'): string[] {
  return ['report.html', 'result.json', ...(HANDED_ON[task] ?? [])];
}

/** Every name in `folder` that the results of `task` could replace. */
export function outputNames(folder: string, task?: string): string[] {
  return [...new Set([...OUTPUT_FILES, ...numberedIn(folder), ...usualNames(task)])];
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

function stagingPrefix(path: string): string {
  return `.writing-${basename(path)}-`;
}

/** Runs `work` on a new hidden folder beside `path`, from which a rename is atomic. */
function staged(path: string, work: (staging: string) => void): void {
  let staging: string | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    work((staging = mkdtempSync(join(dirname(path), stagingPrefix(path)))));
  } catch (error) {
    throw new Error(`cannot write ${path}: ${messageOf(error)}`, { cause: error });
  } finally {
    if (staging) rmSync(staging, { recursive: true, force: true });
  }
}

/** Removes what a process left that was killed while it wrote `path`. */
export function removeStaged(path: string): void {
  const folder = dirname(path);
  for (const name of existsSync(folder) ? readdirSync(folder) : [])
    if (name.startsWith(stagingPrefix(path))) rmSync(join(folder, name), { recursive: true, force: true });
}

/** Whatever befalls the process or the disk, `path` is either as it was or has all of `parts`. */
export function writeAtomically(path: string, parts: Iterable<string | Uint8Array>): void {
  staged(path, (staging) => {
    const draft = join(staging, basename(path));
    const file = openSync(draft, 'w');
    try {
      for (const part of parts) writeFileSync(file, part);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(draft, path);
  });
}

/** Nothing is touched until every file has been written in full. A folder that has result.json has the rest. */
export function writeOutputs(folder: string, files: OutputFiles): void {
  staged(join(folder, 'result.json'), (staging) => {
    for (const [name, text] of Object.entries(files))
      writeFileSync(join(staging, name), text ?? '', { flush: true });
    const names = Object.keys(files).sort(
      (a, b) => Number(a === 'result.json') - Number(b === 'result.json'),
    );
    for (const name of names) renameSync(join(staging, name), join(folder, name));
  });
}
