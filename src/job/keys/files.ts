// Paths in a job are relative to its file. The resolved job has them in full, so that it runs from anywhere.
import { z } from 'zod';
import { resolvePath } from '../../formats/disk.js';
import { mustBe } from './fields.js';

let jobFolder = '.';

/** Runs `check`, which must not wait for anything, with `filePath` counting from `folder`. */
export function inFolder<T>(folder: string, check: () => T): T {
  const outer = jobFolder;
  jobFolder = folder;
  try {
    return check();
  } finally {
    jobFolder = outer;
  }
}

export const filePath: z.ZodType<string> = z
  .string(mustBe('a path'))
  .min(1, mustBe('a path'))
  .transform((path) => resolvePath(jobFolder, path));

/** Keys of which `file` may stand alone, as a path. */
export function orFile<T>(keys: z.ZodType<T>): z.ZodType<T> {
  return z.preprocess((value) => (typeof value === 'string' ? { file: value } : value), keys);
}
