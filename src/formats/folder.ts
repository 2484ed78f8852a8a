import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.js';

/** In the order of writing: a folder that has result.json has the rest. */
const OUTPUT_FILES = [
  'result.csv',
  'series.csv',
  'histograms.csv',
  'trajectories.csv',
  'events.csv',
  'trajectories.h5',
  'report.html',
  'result.json',
] as const;

export type OutputFiles = Partial<Record<(typeof OUTPUT_FILES)[number], string | Uint8Array>>;

function presentOutputs(folder: string): string[] {
  return OUTPUT_FILES.filter((name) => existsSync(join(folder, name)));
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

export function checkVacant(folder: string): void {
  const present = presentOutputs(folder);
  if (present.length === 0) return;
  throw new InputError(
    `${folder} already holds ${present.join(', ')}. Choose another --out, or add --force.`,
  );
}

export function isVacant(folder: string): boolean {
  return presentOutputs(folder).length === 0;
}

/** Creates `wanted` or, if that exists, the first of `wanted-2`, `wanted-3` … that does not. */
export function createFreshFolder(wanted: string): string {
  const stem = wanted.replace(/[\\/]+$/, '');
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

/** Replaces the folder's outputs. Nothing is touched until every new file has been written in full. */
export function writeOutputs(folder: string, files: OutputFiles): void {
  mkdirSync(folder, { recursive: true });
  const staging = mkdtempSync(join(folder, '.writing-'));
  try {
    for (const [name, text] of Object.entries(files))
      writeFileSync(join(staging, name), text, { flush: true });
    for (const name of OUTPUT_FILES) {
      if (name in files) renameSync(join(staging, name), join(folder, name));
      else rmSync(join(folder, name), { force: true });
    }
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
