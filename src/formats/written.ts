// The record of the files that runs have written into a folder. See docs/formats.md.
import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from './atomic.js';

export const RECORD_FILE = '.written.json';

const entry = z.object({
  name: z.string().refine((name) => name === basename(name)),
  /** Absent while the file is being streamed. */
  sha256: z.string().optional(),
});

const schema = z.object({ format: z.literal(1), files: z.array(entry) });

export type Written = z.infer<typeof entry>;

/** Without a sound record, every file counts as the user's. */
export function readWritten(folder: string): Written[] {
  try {
    return schema.parse(JSON.parse(readFileSync(join(folder, RECORD_FILE), 'utf8'))).files;
  } catch {
    return [];
  }
}

export function recordWritten(folder: string, files: readonly Written[]): void {
  const path = join(folder, RECORD_FILE);
  if (files.length === 0) rmSync(path, { force: true });
  else writeAtomically(path, [`${JSON.stringify({ format: 1, files })}\n`]);
}
