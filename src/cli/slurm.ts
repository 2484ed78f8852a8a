// Slurm's commands, and the text of a batch script. No text of the user's passes through a shell unquoted.
import { spawnSync } from 'node:child_process';
import { InputError } from '../errors.js';

/** One word to sh, whatever it holds. sbatch reads the quotes of a directive in the same way. */
export function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Slurm expands % in the whole path of a log. A backslash anywhere stops that, and an array then shares one log. */
export function logPattern(folder: string, name: string): string {
  if (!folder.includes('\\')) return `${folder.replaceAll('%', '%%')}/${name}.log`;
  return `${folder.replaceAll('\\', '\\\\')}/${name.replace('%a', 'all')}.log`;
}

export interface BatchJob {
  /** Of sbatch. */
  options: string[];
  /** A line of sh. */
  command: string;
}

export function scriptOf({ options, command }: BatchJob, folder: string): string {
  const odd = options.find((option) => !/^-\P{Cc}+$/u.test(option));
  if (odd !== undefined)
    throw new InputError(
      `${JSON.stringify(odd)} is not an option of sbatch, such as --account=chem, on one line`,
    );
  const directives = options.map((option) => `#SBATCH ${quoted(option)}`);
  // With exec, the SIGTERM of a time limit or a requeue reaches hopswarm itself.
  return ['#!/bin/sh', ...directives, `cd ${quoted(folder)} || exit 1`, `exec ${command}`, ''].join('\n');
}

function call(command: string, args: readonly string[], cwd?: string): string {
  const { error, status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  if (error && 'code' in error && error.code === 'ENOENT')
    throw new Error(
      `Slurm's ${command} was not found. Submit from a login node, or see the scripts with --dry-run.`,
    );
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr.trim()}`);
  return stdout;
}

/** Returns the job's number. The options are given again, since SBATCH_* variables outrank the script's directives. */
export function submitScript(script: string, { options }: BatchJob, folder: string): string {
  const answer = call('sbatch', ['--parsable', ...options, script], folder);
  const [, id] = /^(\d+)(?:;.*)?$/m.exec(answer) ?? [];
  if (!id) throw new Error(`sbatch gave no job number: ${answer.trim()}`);
  return id;
}

/** The cluster that these options of sbatch send a job to, if they or its environment name one. */
export function clusterOf(options: readonly string[]): string | undefined {
  const named = options.map((option) => /^(?:-M\s*|--clusters?[=\s])(.+)/.exec(option)?.[1]);
  const cluster = named.findLast(Boolean) ?? process.env.SBATCH_CLUSTERS;
  if (cluster && /,|^all$/.test(cluster))
    throw new InputError(
      `--clusters=${cluster}: name one cluster, since the merge must wait on the one that has the shards`,
    );
  return cluster;
}

function clusterOption(cluster?: string): string[] {
  return cluster ? [`--clusters=${cluster}`] : [];
}

interface Queued {
  /** The job's number, or that of its array. */
  id: string;
  /** Its place in the array. NaN outside one. */
  task: number;
}

/** The jobs of this name that are waiting or running. */
export function queued(name: string, cluster?: string): Queued[] {
  // Without --all, hidden partitions would be left out.
  const options = ['--noheader', '--all', '--array', `--name=${name}`, '--format=%F %K'];
  const listing = call('squeue', [...options, ...clusterOption(cluster)]);
  return [...listing.matchAll(/^(\d+) (\S+)/gm)].map(([, id, task]) => ({ id, task: Number(task) }));
}

export function cancel(id: string, cluster?: string): void {
  call('scancel', [...clusterOption(cluster), id]);
}
