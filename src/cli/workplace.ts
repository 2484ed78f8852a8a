// The folder of a run: what it may hold already, and the checkpoint that is kept in it.
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { journalName } from '../engines/journal.js';
import type { Shard } from '../ensemble/shard.js';
import { InputError } from '../errors.js';
import { removeStaged } from '../formats/atomic.js';
import { chainName } from '../formats/chain.js';
import { checkVacant, checkWritable, createFreshFolder, outputNames, usualNames } from '../formats/folder.js';
import { readSaved, type SavedRun } from '../formats/saved.js';
import { RECORD_FILE } from '../formats/written.js';
import { differenceFrom, identityOf, type JobIdentity, type JobWithInputs } from '../job/identity.js';
import { valueAt } from '../job/keys/paths.js';
import { CheckpointFile } from './checkpoints.js';
import { Holdings } from './holdings.js';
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
  saved: SavedRun;
}

export interface Workplace {
  folder: string;
  /** Whether this run made the folder. */
  isNew: boolean;
  checkpoints: CheckpointFile;
  holdings: Holdings;
  /** The files that the job may write as it runs. */
  streams: string[];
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

function streamsOf({ job }: JobWithInputs, shard?: Shard): string[] {
  if (job.task === 'sample' || job.task === 'diffraction') return [chainName(shard)];
  return valueAt(job, 'model.engine') === undefined ? [] : [journalName(shard)];
}

/** Whether --resume would take the checkpoint at `path`. */
async function isResumable(path: string, label: JobIdentity, ignored: readonly string[]): Promise<boolean> {
  try {
    return (await differenceFrom(readSaved(path, 'checkpoint'), label, ignored)) === undefined;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** How a job came to the command line. */
export interface Origin {
  /** For a new folder. */
  name: string;
  /** The job's own. */
  file?: string;
  hasSeed: boolean;
}

/** Takes --out, or else a new folder. If it refuses, it has changed nothing. */
export async function openWorkplace(
  prepared: JobWithInputs,
  { name, file, hasSeed }: Origin,
  earlier: Earlier | undefined,
  { out, force, resume, shard, checkpointEvery }: FolderFlags,
): Promise<Workplace> {
  const label = { ...identityOf(prepared), shard };
  const { task } = prepared.job;
  const checkpoint = savedName('checkpoint', shard);
  const outputs = out === undefined ? [] : outputNames(out, task);
  const files = [...(shard ? [savedName('shard', shard)] : outputs), checkpoint];
  const streams = streamsOf(prepared, shard);
  const extensible = (shard ? undefined : prepared.extensible) ?? [];
  const inputs = [...Object.keys(label.files), ...(file ? [file] : [])];
  checkWritable(out ?? DEFAULT_PARENT);
  if (earlier) await checkSameJob(earlier.path, earlier.saved, label, extensible);
  else if (out !== undefined && !force) {
    const ignored = [...extensible, ...(hasSeed ? [] : ['seed'])];
    const advice = (await isResumable(join(out, checkpoint), label, ignored))
      ? 'add --resume or --force'
      : undefined;
    // A run that was killed before its first checkpoint may have begun its streams.
    checkVacant(out, [...files, ...(resume ? [] : streams)], advice);
  }
  if (out !== undefined && !shard)
    new Holdings(out, inputs, force).check([...usualNames(task), ...(earlier ? [] : streams)]);
  if (resume)
    console.error(
      earlier ? `Resuming from ${earlier.path}` : 'There is no checkpoint yet, so the run starts afresh.',
    );

  const isNew = out === undefined || !existsSync(out);
  const folder = out ?? createFreshFolder(join(DEFAULT_PARENT, name));
  mkdirSync(folder, { recursive: true });
  if (resume || force)
    for (const own of shard ? files : [...files, RECORD_FILE]) removeStaged(join(folder, own));
  const checkpoints = new CheckpointFile(join(folder, checkpoint), label, earlier?.saved, checkpointEvery);
  const holdings = new Holdings(folder, inputs, force);
  // Shards may share a folder, and would race for its list of written files.
  return { folder, isNew, checkpoints, streams: shard ? [] : streams, holdings };
}
