import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { journalName } from '../engines/journal.js';
import type { Shard } from '../ensemble/shard.js';
import { InputError } from '../errors.js';
import { chainName } from '../formats/chain.js';
import { isFolder } from '../formats/disk.js';
import {
  checkVacant,
  checkWritable,
  createFreshFolder,
  outputNames,
  RESULT_FILES,
} from '../formats/folder.js';
import { readSaved, writeSaved, type SavedRun } from '../formats/saved.js';
import { differenceFrom, identityOf, prepareWithInputs, type JobIdentity } from '../job/identity.js';
import type { RunFlags } from './flags.js';
import { OutputFolder } from './output-folder.js';
import { DEFAULT_PARENT, printResult, saveResult } from './outputs.js';
import { listRanges, savedName, shardFilesIn, shardingOf } from './saved.js';

interface ShardHeader extends JobIdentity {
  path: string;
  shard: Shard;
}

function shardFiles(place: string): string[] {
  if (!existsSync(place)) throw new InputError(`cannot read ${place}: there is no such folder`);
  return isFolder(place) ? shardFilesIn(place) : [place];
}

/** Leaves out the sums, since those of all the shards may not fit in memory at once. */
function readHeader(path: string): ShardHeader {
  const { job, files, shard } = readSaved(path, 'shard');
  if (!shard) throw new InputError(`${path} does not say which shard it is`);
  return { path, job, files, shard };
}

/** One of the job that most shards are of, so that the odd one out is the one that is called foreign. */
function shardOfMajorityJob(found: readonly ShardHeader[]): ShardHeader {
  const keys = found.map(({ job, files, shard }) => JSON.stringify([job, files, shard.count]));
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  const most = Math.max(...counts.values());
  return found[keys.findIndex((key) => counts.get(key) === most)];
}

/** The file of each shard, in order. Refuses a set with any that is foreign, repeated or missing, and names them all. */
async function pathsOfAllShards(
  found: readonly ShardHeader[],
  typical: ShardHeader,
  identity: JobIdentity,
): Promise<string[]> {
  const { count } = typical.shard;
  const paths = Array.from({ length: count }, (): string[] => []);
  const faults: string[] = [];
  for (const one of found) {
    const difference =
      one.shard.count === count
        ? await differenceFrom(one, identity)
        : `it is one of ${one.shard.count} shards, not of ${count}`;
    if (difference)
      faults.push(`${one.path} is foreign, from another job than ${typical.path}: ${difference}`);
    else paths[one.shard.index].push(one.path);
  }
  paths.forEach((same, index) => {
    if (same.length > 1) faults.push(`shard ${index} is repeated: ${same.join(', ')}`);
  });
  const missing = paths.flatMap((same, index) => (same.length === 0 ? [index] : []));
  if (missing.length === 1) faults.push(`shard ${missing[0]} of ${count} is missing or unfinished`);
  else if (missing.length > 1)
    faults.push(`shards ${listRanges(missing)} of ${count} are missing or unfinished`);
  if (faults.length > 0) throw new InputError(`cannot merge:\n  ${faults.join('\n  ')}`);
  return paths.flat();
}

function* readInTurn(paths: readonly string[]): Generator<SavedRun> {
  for (const path of paths) yield readSaved(path, 'shard');
}

/** Makes the result of a job from its shards. */
export async function merge(
  places: string[],
  { out, force, json }: Pick<RunFlags, 'out' | 'force' | 'json'>,
): Promise<void> {
  const found = places.flatMap(shardFiles).map(readHeader);
  if (found.length === 0) throw new InputError(`there is no finished shard in ${places.join(', ')}`);
  const typical = shardOfMajorityJob(found);
  const prepared = await prepareWithInputs(typical.job);
  const identity = identityOf(prepared);
  const changed = Object.keys(typical.files).find((path) => identity.files[path] !== typical.files[path]);
  if (changed) throw new InputError(`cannot merge: ${changed} has changed since the shards read it`);
  const paths = await pathsOfAllShards(found, typical, identity);

  const writes = out !== undefined || !json;
  if (writes) checkWritable(out ?? DEFAULT_PARENT);
  const output = out === undefined ? undefined : new OutputFolder(out, Object.keys(identity.files), force);
  if (output && !force)
    checkVacant(output.path, [
      ...outputNames(output.path),
      savedName('checkpoint'),
      journalName(),
      chainName(),
    ]);
  output?.checkWritable(RESULT_FILES);
  const { result, snapshot } = shardingOf(prepared).merge(readInTurn(paths));
  await printResult(result, json);
  if (out !== undefined)
    writeSaved(join(out, savedName('checkpoint')), 'checkpoint', { ...identity, ...snapshot });
  if (writes)
    await saveResult(
      result,
      output ?? new OutputFolder(createFreshFolder(join(DEFAULT_PARENT, 'merged'))),
      json,
    );
}
