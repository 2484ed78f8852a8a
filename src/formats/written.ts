// The record of the files that runs have written into a folder. See docs/formats.md.
import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from './atomic.js';

export const WRITTEN_LIST = '.written.json';

const entry = z.object({
  name: z.string().refine((name) => name === basename(name)),
  /** Absent while the file is being streamed. */
  sha256: z.string().optional(),
});

const schema = z.object({ format: z.literal(1), files: z.array(entry) });

export type WrittenFile = z.infer<typeof entry>;

/** Without a sound record, every file counts as the user's. */
export function readWrittenList(folder: string): WrittenFile[] {
  try {
    return schema.parse(JSON.parse(readFileSync(join(folder, WRITTEN_LIST), 'utf8'))).files;
  } catch {
    return [];
  }
}

export function saveWrittenList(folder: string, files: readonly WrittenFile[]): void {
  const path = join(folder, WRITTEN_LIST);
  if (files.length === 0) rmSync(path, { force: true });
  else writeAtomically(path, [`${JSON.stringify({ format: 1, files })}\n`]);
}
