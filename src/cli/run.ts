import { existsSync, readdirSync, rmdirSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import type { Shard } from '../ensemble/shard.js';
import { InputError } from '../errors.js';
import { existingFiles } from '../formats/folder.js';
import { readJobFile } from '../formats/job.js';
import { writeSaved } from '../formats/saved.js';
import { prepareWithInputs, withSeedOf } from '../job/identity.js';
import { valueAt } from '../job/keys/paths.js';
import { checkOptions, runPrepared } from '../job/run.js';
import type { PreparedJob, RunContext } from '../job/task.js';
import type { RunFlags } from './flags.js';
import { announce, asJson, printResult, printWarnings, saveResult } from './outputs.js';
import { withProgress } from './progress.js';
import { findEarlierRun, openRunFolder, type RunFolder } from './run-folder.js';
import { savedName, shardingOf } from './saved.js';
import { applySettings } from './settings.js';
import { stoppable } from './stop.js';

/** Runs `work` under a progress bar. Ctrl-C gives it time to save. */
async function runInFolder<T>(
  { output, isNew, checkpoints, streams }: RunFolder,
  context: RunContext,
  work: (context: RunContext) => Promise<T>,
): Promise<T> {
  const folder = output.path;
  try {
    return await output.whileStreaming(streams, checkpoints.resumed !== undefined, () =>
      stoppable((signal) =>
        withProgress('', (onProgress) => work({ ...context, onProgress, signal, folder, checkpoints })),
      ),
    );
  } catch (error) {
    if (checkpoints.isCurrent)
      console.error(`Saved ${checkpoints.path}. To go on, add --resume, with this folder as --out.`);
    else if (isNew && existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
    throw error;
  }
}

async function runShard(
  prepared: PreparedJob,
  shard: Shard,
  runFolder: RunFolder,
  context: RunContext,
  json?: boolean,
): Promise<void> {
  const sharding = shardingOf(prepared);
  printWarnings(sharding.warnings(shard.count));
  // Other shards may be about to use the folder, so it stays even if it is empty.
  const { snapshot, warnings } = await runInFolder({ ...runFolder, isNew: false }, context, (context) =>
    sharding.run(shard, context),
  );
  const file = join(runFolder.output.path, savedName('shard', shard));
  writeSaved(file, 'shard', { ...runFolder.checkpoints.label, ...snapshot });
  runFolder.checkpoints.remove();
  if (json) console.log(asJson({ shard, file, job: prepared.job, warnings }));
  printWarnings(warnings);
  announce(`Wrote ${file}, for "hopswarm merge"`, json);
}

function checkShardable(prepared: PreparedJob, hasSeed: boolean): void {
  shardingOf(prepared);
  if (hasSeed) return;
  throw new InputError(
    '--shard needs a seed, the same for every shard. Add one to the job, or use --set seed=1.',
  );
}

/** Runs a job, prints its result, and saves it under --out or in a new folder named `name`. Its paths count from its `file`. */
export async function runJob(document: unknown, name: string, flags: RunFlags, file?: string): Promise<void> {
  const { backend, threads, batchSize, out, force, json, shard } = flags;
  const context = checkOptions({ backend, threads, batchSize });
  const earlier = findEarlierRun(flags);
  const job = withSeedOf(earlier?.saved, applySettings(document, flags.set ?? []));
  const prepared = await prepareWithInputs(job, file && dirname(file));
  const hasSeed = (valueAt(job, 'seed') ?? valueAt(job, 'sweep.seed')) !== undefined;
  if (shard) checkShardable(prepared, hasSeed);
  if (out === undefined && json)
    return printResult(
      await withProgress('', (onProgress) => runPrepared(prepared, { ...context, onProgress })),
      json,
    );

  const runFolder = await openRunFolder(prepared, { name, file, hasSeed }, earlier, flags);
  if (shard) return runShard(prepared, shard, runFolder, context, json);
  const { output, checkpoints } = runFolder;
  const result = await runInFolder(runFolder, context, (context) => runPrepared(prepared, context));
  await printResult(result, json);
  // If another run has taken the folder in the meantime, both results are kept.
  const isTaken = (): boolean =>
    checkpoints.isTaken() || (!force && !earlier && existingFiles(output.path, ['result.json']).length > 0);
  await saveResult(result, output, json, isTaken);
  // It is kept under --out, for extending the run, unless it is of a run that --force has replaced.
  if (out === undefined) checkpoints.remove();
  else if (!earlier && !checkpoints.hasSaved && checkpoints.remove())
    announce(`Removed ${checkpoints.path}, of an earlier run`, json);
}

export async function runFile(path: string, flags: RunFlags): Promise<void> {
  return runJob(readJobFile(path), parse(path).name, flags, path);
}
