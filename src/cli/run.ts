import { existsSync, mkdirSync, readdirSync, rmdirSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import type { Shard } from '../ensemble/shard.js';
import { InputError } from '../errors.js';
import {
  checkVacant,
  checkWritable,
  createFreshFolder,
  OUTPUT_FILES,
  present,
  removeStaged,
  STREAMED_FILES,
  watchStreamed,
} from '../formats/folder.js';
import { readJobFile } from '../formats/job.js';
import { readSaved, writeSaved, type Saved } from '../formats/saved.js';
import type { BackendName } from '../job/backends.js';
import { isRecord } from '../job/fields.js';
import { identityOf, withSeedOf } from '../job/identity.js';
import { prepareJob } from '../job/prepare.js';
import { checkOptions, runPrepared } from '../job/run.js';
import type { Context, PreparedJob } from '../job/task.js';
import { CheckpointFile } from './checkpoints.js';
import { announce, asJson, DEFAULT_PARENT, printResult, printWarnings, saveResult } from './outputs.js';
import { withProgress } from './progress.js';
import { checkSameJob, savedName, shardingOf } from './saved.js';
import { applySettings } from './settings.js';
import { stoppable } from './stop.js';

export { asJson, printWarnings };

export interface CommonFlags {
  set?: string[];
  json?: boolean;
  threads?: number;
  batchSize?: number;
}

export interface RunFlags extends CommonFlags {
  backend: BackendName;
  out?: string;
  force?: boolean;
  resume?: boolean;
  shard?: Shard;
  checkpointEvery?: number;
}

/** What an earlier run left in `out` to go on from. A finished shard has no checkpoint, but serves as one. */
function findEarlier(out: string, shard: Shard | undefined): { path: string; saved: Saved } | undefined {
  for (const kind of shard ? (['checkpoint', 'shard'] as const) : (['checkpoint'] as const)) {
    const path = join(out, savedName(kind, shard));
    if (!existsSync(path)) continue;
    const saved = readSaved(path, kind);
    if (savedName(kind, saved.shard) === savedName(kind, shard)) return { path, saved };
    throw new InputError(`${path} has been renamed: it was saved as ${savedName(kind, saved.shard)}`);
  }
  return undefined;
}

function checkShardable(prepared: PreparedJob, job: unknown): void {
  shardingOf(prepared);
  if (isRecord(job) && (job.seed ?? undefined) === undefined)
    throw new InputError(
      '--shard needs a seed, the same for every shard. Add one to the job, or use --set seed=1.',
    );
}

/** Runs `work` under a progress bar. With a checkpoint, Ctrl-C gives it time to save. */
async function attend<T>(
  context: Context,
  checkpoints: CheckpointFile | undefined,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  if (!checkpoints) return withProgress('', (onProgress) => work({ ...context, onProgress }));
  const folder = dirname(checkpoints.path);
  try {
    return await stoppable((signal) =>
      withProgress('', (onProgress) => work({ ...context, onProgress, signal, folder, checkpoints })),
    );
  } catch (error) {
    if (checkpoints.isCurrent)
      console.error(`Saved ${checkpoints.path}. To go on, run with --out ${folder} --resume.`);
    throw error;
  }
}

/** Runs a job, prints its result, and saves it under --out or in a new folder named `name`. Its paths count `from` a folder. */
export async function runJob(document: unknown, name: string, flags: RunFlags, from = '.'): Promise<void> {
  const { backend, threads, batchSize, out, force, json, resume, shard } = flags;
  const context = checkOptions({ backend, threads, batchSize });
  if (out === undefined && (resume || shard))
    throw new InputError(`${resume ? '--resume' : '--shard'} needs --out`);
  const earlier = resume && out !== undefined ? findEarlier(out, shard) : undefined;
  const job = withSeedOf(earlier?.saved, applySettings(document, flags.set ?? []));
  const prepared = await prepareJob(job, from);
  if (shard) checkShardable(prepared, job);
  if (out === undefined && json)
    return printResult(await attend(context, undefined, (context) => runPrepared(prepared, context)), json);

  const label = { ...identityOf(prepared), shard };
  const checkpointName = savedName('checkpoint', shard);
  const outputs = shard ? [savedName('shard', shard)] : OUTPUT_FILES;
  checkWritable(out ?? DEFAULT_PARENT);
  if (earlier) await checkSameJob(earlier.path, earlier.saved, label, shard ? [] : prepared.extensible);
  else if (out !== undefined && !force) {
    const canResume = present(out, [checkpointName]).length > 0;
    // A run that was killed before its first checkpoint may have begun the streamed files.
    const streamed = resume || shard ? [] : STREAMED_FILES;
    checkVacant(
      out,
      [...outputs, ...streamed, checkpointName],
      canResume ? 'add --resume or --force' : undefined,
    );
  }
  if (resume)
    console.error(
      earlier ? `Resuming from ${earlier.path}` : `${out} has no checkpoint, so the run starts afresh.`,
    );

  const isNew = out === undefined || !existsSync(out);
  const folder = out ?? createFreshFolder(join(DEFAULT_PARENT, name));
  mkdirSync(folder, { recursive: true });
  if (resume || force) for (const file of [...outputs, checkpointName]) removeStaged(join(folder, file));
  const checkpoints = new CheckpointFile(
    join(folder, checkpointName),
    label,
    earlier?.saved,
    flags.checkpointEvery,
  );
  if (shard) {
    const sharding = shardingOf(prepared);
    printWarnings(sharding.warnings(shard.count));
    const { snapshot, warnings } = await attend(context, checkpoints, (context) =>
      sharding.run(shard, context),
    );
    const file = join(folder, savedName('shard', shard));
    writeSaved(file, 'shard', { ...label, ...snapshot });
    checkpoints.remove();
    if (json) console.log(asJson({ shard, file, job: prepared.job, warnings }));
    printWarnings(warnings);
    return announce(`Wrote ${file}. "hopswarm merge" makes a result of all ${shard.count} shards.`, json);
  }

  const removeStale = watchStreamed(folder);
  const result = await attend(context, checkpoints, (context) => runPrepared(prepared, context)).catch(
    (error: unknown) => {
      if (isNew && readdirSync(folder).length === 0) rmdirSync(folder);
      throw error;
    },
  );
  await printResult(result, json);
  // If another run has taken the folder in the meantime, both results are kept.
  const isTaken = (): boolean =>
    checkpoints.isTaken() || (!force && !earlier && present(folder, ['result.json']).length > 0);
  if (force && !earlier) removeStale();
  await saveResult(result, () => (isTaken() ? createFreshFolder(folder) : folder), json);
  if (out === undefined) checkpoints.remove();
}

export async function runFile(path: string, flags: RunFlags): Promise<void> {
  return runJob(readJobFile(path), parse(path).name, flags, dirname(path));
}
