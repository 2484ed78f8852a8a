// The names of the files in which runs are saved, and the checks on them that several commands share.
import { join } from 'node:path';
import type { Shard } from '../ensemble/shard.js';
import { InputError } from '../errors.js';
import { namesIn } from '../formats/disk.js';
import type { SavedRun } from '../formats/saved.js';
import { differenceFrom, type JobIdentity } from '../job/identity.js';
import type { PreparedJob } from '../job/task.js';

/** A shard's files bear its number, so that all the shards of a job can share a folder. */
export function savedName(kind: 'checkpoint' | 'shard', shard?: Shard): string {
  return shard ? `${kind}-${shard.index}-of-${shard.count}.bin` : `${kind}.bin`;
}

export function shardFilesIn(folder: string): string[] {
  const names = namesIn(folder).filter((name) => /^shard-\d+-of-\d+\.bin$/.test(name));
  return names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })).map((name) => join(folder, name));
}

export function shardingOf({ job, sharding }: PreparedJob): NonNullable<PreparedJob['sharding']> {
  if (sharding) return sharding;
  throw new InputError(`a ${job.task} job cannot be split into shards. Run it whole, with "hopswarm run".`);
}

export async function checkSameJob(
  path: string,
  saved: SavedRun,
  identity: JobIdentity,
  ignored?: readonly string[],
): Promise<void> {
  const difference = await differenceFrom(saved, identity, ignored);
  if (!difference) return;
  const advice = difference.startsWith('trajectories')
    ? ' To extend a sharded run, merge it with --out, and resume that folder without --shard.'
    : '';
  throw new InputError(`${path} belongs to another job: ${difference}.${advice}`);
}

/** Rising numbers as Slurm writes them, such as 0-3,7. */
export function listRanges(numbers: readonly number[]): string {
  const firsts = numbers.filter((number, n) => numbers[n - 1] !== number - 1);
  const lasts = numbers.filter((number, n) => numbers[n + 1] !== number + 1);
  return firsts.map((first, n) => (first === lasts[n] ? first : `${first}-${lasts[n]}`)).join(',');
}
