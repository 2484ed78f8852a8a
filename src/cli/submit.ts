import { existsSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../errors.js';
import { writeAtomically } from '../formats/atomic.js';
import { checkVacant, checkWritable, existingFiles, outputNames } from '../formats/folder.js';
import { readJobFile } from '../formats/job.js';
import { readSaved, writeSaved } from '../formats/saved.js';
import { identityOf, prepareWithInputs, withSeedOf, type JobIdentity } from '../job/identity.js';
import { checkOptions } from '../job/run.js';
import { range } from '../numerics/numbers.js';
import type { RunFlags } from './flags.js';
import { announce, asJson, printWarnings } from './outputs.js';
import { checkSameJob, listRanges, savedName, shardFilesIn, shardingOf } from './saved.js';
import { applySettings } from './settings.js';
import {
  cancel,
  clusterOf,
  logPattern,
  queued,
  quoted,
  scriptOf,
  submitScript,
  type BatchJob,
} from './slurm.js';

export interface SubmitFlags extends Omit<RunFlags, 'force' | 'resume' | 'shard'> {
  shards: number;
  out: string;
  partition?: string;
  time?: string;
  gpus?: string;
  gres?: string;
  sbatch?: string[];
  dryRun?: boolean;
}

/** Under --out, where the scripts run. */
const FILES = {
  submission: 'slurm/submission.bin',
  job: 'slurm/job.json',
  shards: 'slurm/shards.sh',
  merge: 'slurm/merge.sh',
};

const HOPSWARM = [process.execPath, fileURLToPath(new URL('main.js', import.meta.url))].map(quoted).join(' ');

/** `--name=value` for each that has a value. */
function longOptions(values: Record<string, string | number | undefined>): string[] {
  return Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}=${value}`],
  );
}

function batchOptions(
  name: string,
  log: string,
  own: string[],
  { out, partition, time, sbatch = [] }: SubmitFlags,
): string[] {
  const usual = longOptions({
    'job-name': name,
    output: logPattern(resolve(out, 'slurm'), log),
    'open-mode': 'append',
    nodes: 1,
    ntasks: 1,
    partition,
    time,
  });
  const taken = sbatch.find((option) => /^(--job|--arr|-J|-a)/.test(option));
  if (taken)
    throw new InputError(
      `--sbatch=${taken}: hopswarm finds its shards by the job's name and array, and sets both`,
    );
  // The last wins: a dependency of the user's holds back the shards, and the merge still follows those.
  return [...usual, '--requeue', ...sbatch, ...own];
}

function shardsJob(name: string, indices: readonly number[], flags: SubmitFlags): BatchJob {
  const { shards, gpus, gres, threads, backend, batchSize, checkpointEvery } = flags;
  const own = longOptions({ array: listRanges(indices), gpus, gres, 'cpus-per-task': threads });
  const words = [
    `${HOPSWARM} run ${FILES.job} --out . --resume --shard "$SLURM_ARRAY_TASK_ID/${shards}"`,
    `--threads ${threads ?? '"${SLURM_CPUS_ON_NODE:-1}"'}`,
    ...longOptions({ backend, 'batch-size': batchSize, 'checkpoint-every': checkpointEvery }),
  ];
  return { options: batchOptions(name, 'shard-%a', own, flags), command: words.join(' ') };
}

/** It follows the shards however they end, so that its log names any that are missing. */
function mergeJob(name: string, after: readonly string[], flags: SubmitFlags): BatchJob {
  const own = longOptions({ dependency: after.length > 0 ? `afterany:${after.join(':')}` : undefined });
  // With --force, since a merge that was requeued may have written some of its files.
  return {
    options: batchOptions(`${name}-merge`, 'merge', own, flags),
    command: `${HOPSWARM} merge . --out . --force`,
  };
}

/** The shards that `out` has yet to hold. Any that it holds must be sound, and of this job. */
async function missingShards(out: string, count: number, identity: JobIdentity): Promise<number[]> {
  const missing = new Set(range(count));
  for (const path of existsSync(out) ? shardFilesIn(out) : []) {
    const saved = readSaved(path, 'shard');
    await checkSameJob(path, saved, identity);
    if (saved.shard?.count !== count) throw new InputError(`${path} is not one of ${count} shards`);
    missing.delete(saved.shard.index);
  }
  return [...missing];
}

/** The state of a submission. The queue is the only record of what is under way, and `name` finds its jobs there. */
interface Submission {
  name: string;
  shards: number;
  /** That of the last call that submitted anything, if it named one. */
  cluster?: string;
}

/** Checks the job against the folder, and returns it as every shard is to run it, with one seed. */
async function checkSubmission(
  path: string,
  flags: SubmitFlags,
): Promise<{ identity: JobIdentity; earlier?: Submission }> {
  const { out, shards, backend, threads, batchSize } = flags;
  checkOptions({ backend, threads, batchSize });
  const record = join(out, FILES.submission);
  const saved = existsSync(record) ? readSaved(record, 'submission') : undefined;
  const earlier = saved?.state as Submission | undefined;
  const prepared = await prepareWithInputs(
    withSeedOf(saved, applySettings(readJobFile(path), flags.set ?? [])),
    dirname(path),
  );
  printWarnings(shardingOf(prepared).warnings(shards));
  const identity = identityOf(prepared);
  checkWritable(out);
  if (!saved)
    checkVacant(out, [...outputNames(out), savedName('checkpoint'), ...Object.values(FILES)], 'remove them');
  else if (earlier?.shards === shards) await checkSameJob(record, saved, identity);
  else throw new InputError(`${out} was submitted with --shards ${earlier?.shards}, not ${shards}`);
  return { identity, earlier };
}

interface Remaining {
  /** The shards that are neither finished nor in the queue. */
  shards: number[];
  /** The arrays in the queue, and the merges. */
  arrays: string[];
  merges: string[];
  needsMerge: boolean;
}

async function remainingWork(
  identity: JobIdentity,
  earlier: Submission | undefined,
  flags: SubmitFlags,
): Promise<Remaining> {
  const { out, shards, json, dryRun } = flags;
  if (existingFiles(out, ['result.json']).length > 0) {
    announce(`Nothing to submit: ${join(out, 'result.json')} is there.`, json ?? dryRun);
    return { shards: [], arrays: [], merges: [], needsMerge: false };
  }
  // The queue comes first: a shard that ends in between has left its file by the time that it is looked for.
  const cluster = earlier?.cluster ?? clusterOf(flags.sbatch ?? []);
  const [active, merges] = ['', '-merge'].map((suffix) =>
    earlier ? queued(earlier.name + suffix, cluster) : [],
  );
  if (active.length + merges.length > 0 && cluster !== clusterOf(flags.sbatch ?? []))
    throw new InputError(
      `${out} still has jobs on ${cluster}. Give --sbatch=--clusters=${cluster}, or wait for them`,
    );
  const underWay = new Set(active.map(({ task }) => task).sort((a, b) => a - b));
  const wanted = (await missingShards(out, shards, identity)).filter((index) => !underWay.has(index));
  const needsMerge = wanted.length > 0 || merges.length === 0;
  const waiting = [
    underWay.size > 0 && `shards ${listRanges([...underWay])}`,
    !needsMerge && 'the merge',
  ].filter(Boolean);
  if (waiting.length > 0) announce(`In the queue already: ${waiting.join(', and ')}.`, json ?? dryRun);
  const [arrays, mergeIds] = [active, merges].map((jobs) => [...new Set(jobs.map(({ id }) => id))]);
  return { shards: wanted, arrays, merges: mergeIds, needsMerge };
}

/** Writes a script to `file` under --out, submits it, and returns Slurm's number for it. */
function send(file: string, job: BatchJob, what: string, { out, json }: SubmitFlags): string {
  const folder = resolve(out);
  writeAtomically(join(out, file), [scriptOf(job, folder)]);
  const id = submitScript(file, job, folder);
  announce(`Submitted ${what} as job ${id}.`, json);
  return id;
}

/** Submits the shards of a job that are neither finished nor in the queue, and a merge to follow them. */
export async function submit(path: string, flags: SubmitFlags): Promise<void> {
  const { out, json, dryRun } = flags;
  const cluster = clusterOf(flags.sbatch ?? []);
  const { identity, earlier } = await checkSubmission(path, flags);
  const { shards, arrays, merges, needsMerge } = await remainingWork(identity, earlier, flags);
  const folder = resolve(out);
  const name = earlier?.name ?? `hopswarm-${crypto.randomUUID().slice(0, 8)}`;
  const array = shards.length > 0 ? shardsJob(name, shards, flags) : undefined;
  const mergeAfter = (id: string | undefined): BatchJob | undefined =>
    needsMerge ? mergeJob(name, id ? [...arrays, id] : arrays, flags) : undefined;
  // Made in any case, so that a bad option is refused before anything is written.
  const scripts = [array, mergeAfter(array && 'ARRAY_JOB_ID')].flatMap((job) =>
    job ? [scriptOf(job, folder)] : [],
  );
  if (dryRun) return console.log(json ? asJson({ shards, scripts }) : scripts.join('\n'));

  const state: Submission = { name, shards: flags.shards, cluster };
  if (!earlier || (needsMerge && earlier.cluster !== cluster))
    writeSaved(join(out, FILES.submission), 'submission', { ...identity, state, arrays: {} });
  if (array || !earlier) writeAtomically(join(out, FILES.job), [`${asJson(identity.job)}\n`]);
  let arrayId: string | undefined;
  try {
    arrayId = array && send(FILES.shards, array, `shards ${listRanges(shards)} of ${flags.shards}`, flags);
  } catch (error) {
    // Nothing has begun, so the folder is not yet tied to this job or this number of shards.
    if (!earlier) for (const file of Object.values(FILES)) rmSync(join(out, file), { force: true });
    throw error;
  }
  // A merge that is waiting does not know of the new shards.
  if (arrayId) for (const id of merges) cancel(id, cluster);
  const merge = mergeAfter(arrayId);
  const mergeId = merge && send(FILES.merge, merge, 'the merge', flags);
  if (mergeId) announce(`The result will be in ${out}, and the logs in ${join(out, 'slurm')}.`, json);
  if (json) console.log(asJson({ shards, arrayJob: arrayId ?? null, mergeJob: mergeId ?? null }));
}
