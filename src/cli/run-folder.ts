// The folder of a run: what it may hold already, and the checkpoint that is kept in it.
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { journalName } from '../engines/journal.js';
import type { Shard } from '../ensemble/shard.js';
import { InputError } from '../errors.js';
import { removeStaged } from '../formats/atomic.js';
import { chainName } from '../formats/chain.js';
import {
  checkVacant,
  checkWritable,
  createFreshFolder,
  outputNames,
  RESULT_FILES,
} from '../formats/folder.js';
import { readSaved, type SavedRun } from '../formats/saved.js';
import { WRITTEN_LIST } from '../formats/written.js';
import { differenceFrom, identityOf, type JobIdentity, type JobWithInputs } from '../job/identity.js';
import { valueAt } from '../job/keys/paths.js';
import { taskEntryOf } from '../job/tasks.js';
import { CheckpointFile } from './checkpoints.js';
import type { FolderFlags } from './flags.js';
import { OutputFolder } from './output-folder.js';
import { DEFAULT_PARENT } from './outputs.js';
import { checkSameJob, savedName } from './saved.js';

/** A saved run that --resume goes on from. */
export interface EarlierRun {
  path: string;
  saved: SavedRun;
}

export interface RunFolder {
  output: OutputFolder;
  /** Whether this run made the folder. */
  isNew: boolean;
  checkpoints: CheckpointFile;
  /** The files that the job may write as it runs. */
  streams: string[];
}

/** What --resume is to go on from. A finished shard has no checkpoint, but serves as one. */
export function findEarlierRun({ out, resume, shard }: FolderFlags): EarlierRun | undefined {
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

function streamedFiles({ job }: JobWithInputs, shard?: Shard): string[] {
  if (taskEntryOf(job)?.writesChain) return [chainName(shard)];
  return valueAt(job, 'model.engine') === undefined ? [] : [journalName(shard)];
}

/** Whether --resume would take the checkpoint at `path`. */
async function isResumable(
  path: string,
  identity: JobIdentity,
  ignored: readonly string[],
): Promise<boolean> {
  try {
    return (await differenceFrom(readSaved(path, 'checkpoint'), identity, ignored)) === undefined;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** How a job came to the command line. */
export interface JobOrigin {
  /** For a new folder. */
  name: string;
  /** The job's own. */
  file?: string;
  hasSeed: boolean;
}

/** The files that the run may write when it saves or ends. */
function filesOfRun({ job }: JobWithInputs, folder: string, shard?: Shard): string[] {
  const results = shard ? [savedName('shard', shard)] : outputNames(folder, taskEntryOf(job)?.ownFiles);
  return [...results, savedName('checkpoint', shard)];
}

/** Refuses a folder that holds another job's run, or files that this one may not replace. */
async function checkOutputFolder(
  output: OutputFolder,
  prepared: JobWithInputs,
  identity: JobIdentity,
  hasSeed: boolean,
  earlier: EarlierRun | undefined,
  { force, resume, shard }: FolderFlags,
): Promise<void> {
  const { path } = output;
  const streams = streamedFiles(prepared, shard);
  const extensible = (shard ? undefined : prepared.extensible) ?? [];
  if (earlier) await checkSameJob(earlier.path, earlier.saved, identity, extensible);
  else if (!force) {
    const ignored = [...extensible, ...(hasSeed ? [] : ['seed'])];
    const canResume = await isResumable(join(path, savedName('checkpoint', shard)), identity, ignored);
    // A run that was killed before its first checkpoint may have begun its streams.
    const names = [...filesOfRun(prepared, path, shard), ...(resume ? [] : streams)];
    checkVacant(path, names, canResume ? 'add --resume or --force' : undefined);
  }
  const { ownFiles = [] } = taskEntryOf(prepared.job) ?? {};
  if (!shard) output.checkWritable([...RESULT_FILES, ...ownFiles, ...(earlier ? [] : streams)]);
}

/** Takes --out, or else a new folder. If it refuses, it has changed nothing. */
export async function openRunFolder(
  prepared: JobWithInputs,
  { name, file, hasSeed }: JobOrigin,
  earlier: EarlierRun | undefined,
  flags: FolderFlags,
): Promise<RunFolder> {
  const { out, force, resume, shard, checkpointEvery } = flags;
  const label = { ...identityOf(prepared), shard };
  checkWritable(out ?? DEFAULT_PARENT);
  const isNew = out === undefined || !existsSync(out);
  const folder = out ?? createFreshFolder(join(DEFAULT_PARENT, name));
  const output = new OutputFolder(folder, [...Object.keys(label.files), ...(file ? [file] : [])], force);
  if (out !== undefined) await checkOutputFolder(output, prepared, label, hasSeed, earlier, flags);
  if (resume)
    console.error(
      earlier ? `Resuming from ${earlier.path}` : 'There is no checkpoint yet, so the run starts afresh.',
    );

  mkdirSync(folder, { recursive: true });
  if (resume || force)
    for (const own of [...filesOfRun(prepared, folder, shard), ...(shard ? [] : [WRITTEN_LIST])])
      removeStaged(join(folder, own));
  const checkpoint = join(folder, savedName('checkpoint', shard));
  const checkpoints = new CheckpointFile(checkpoint, label, earlier?.saved, checkpointEvery);
  // Shards may share a folder, and would race for its list of written files.
  return { output, isNew, checkpoints, streams: shard ? [] : streamedFiles(prepared) };
}
