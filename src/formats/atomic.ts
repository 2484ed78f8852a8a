// Writing that leaves each file whole, whatever befalls the process.
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { messageOf } from '../errors.js';
import type { OutputFiles } from './folder.js';

function stagingPrefix(path: string): string {
  return `.writing-${basename(path)}-`;
}

/** Runs `work` on a new hidden folder beside `path`, from which a rename is atomic. */
function inStagingFolder(path: string, work: (staging: string) => void): void {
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
  inStagingFolder(path, (staging) => {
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
  inStagingFolder(join(folder, 'result.json'), (staging) => {
    for (const [name, text] of Object.entries(files))
      writeFileSync(join(staging, name), text ?? '', { flush: true });
    const names = Object.keys(files).sort(
      (a, b) => Number(a === 'result.json') - Number(b === 'result.json'),
    );
    for (const name of names) renameSync(join(staging, name), join(folder, name));
  });
}
