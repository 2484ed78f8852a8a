// The folder of a run: what it may hold already, and the checkpoint that is kept in it.
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Shard } from '../ensemble/shard.js';
import { InputError } from '../errors.js';
import {
  checkVacant,
  checkWritable,
  createFreshFolder,
  outputNames,
  present,
  removeStaged,
  STREAMED_FILES,
} from '../formats/folder.js';
import { readSaved, type Saved } from '../formats/saved.js';
import { identityOf, type WatchedJob } from '../job/identity.js';
import { CheckpointFile } from './checkpoints.js';
import { DEFAULT_PARENT } from './outputs.js';
import { checkSameJob, savedName } from './saved.js';

export interface FolderFlags {
  out?: string;
  force?: boolean;
  resume?: boolean;
  shard?: Shard;
  checkpointEvery?: number;
}

export interface Earlier {
  path: string;
  saved: Saved;
}

export interface Workplace {
  folder: string;
  /** Whether this run made the folder. */
  isNew: boolean;
  checkpoints: CheckpointFile;
}

/** What --resume is to go on from. A finished shard has no checkpoint, but serves as one. */
export function findEarlier({ out, resume, shard }: FolderFlags): Earlier | undefined {
  if (out === undefined && (resume || shard))
    throw new InputError(`${resume ? '--resume' : '--shard'} needs --out`);
  if (out === undefined || !resume) return undefined;
  for (const kind of shard ? (['checkpoint', 'shard'] as const) : (['checkpoint'] as const)) {
    const path = join(out, savedName(kind, shard));
    if (!existsSync(path)) continue;
    const saved = readSaved(path, kind);
    if (savedName(kind, saved.shard) === savedName(kind, shard)) return { path, saved };
    throw new InputError(`${path} has been renamed: it was saved as ${savedName(kind, saved.shard)}`);
  }
  return undefined;
}

/** Takes --out, or else a new folder named `name`. If it refuses, it has changed nothing. */
export async function openWorkplace(
  prepared: WatchedJob,
  name: string,
  earlier: Earlier | undefined,
  { out, force, resume, shard, checkpointEvery }: FolderFlags,
): Promise<Workplace> {
  const label = { ...identityOf(prepared), shard };
  const checkpoint = savedName('checkpoint', shard);
  const outputs = out === undefined ? [] : outputNames(out, prepared.job.task);
  const files = [...(shard ? [savedName('shard', shard)] : outputs), checkpoint];
  checkWritable(out ?? DEFAULT_PARENT);
  if (earlier) await checkSameJob(earlier.path, earlier.saved, label, shard ? [] : prepared.extensible);
  else if (out !== undefined && !force) {
    // A run that was killed before its first checkpoint may have begun the streamed files.
    const streamed = resume || shard ? [] : STREAMED_FILES;
    const advice = present(out, [checkpoint]).length > 0 ? 'add --resume or --force' : undefined;
    checkVacant(out, [...files, ...streamed], advice);
  }
  if (resume)
    console.error(
      earlier ? `Resuming from ${earlier.path}` : 'There is no checkpoint yet, so the run starts afresh.',
    );

  const isNew = out === undefined || !existsSync(out);
  const folder = out ?? createFreshFolder(join(DEFAULT_PARENT, name));
  mkdirSync(folder, { recursive: true });
  if (resume || force) for (const file of files) removeStaged(join(folder, file));
  const checkpoints = new CheckpointFile(join(folder, checkpoint), label, earlier?.saved, checkpointEvery);
  return { folder, isNew, checkpoints };
}
