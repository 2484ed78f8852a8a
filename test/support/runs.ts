import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { prepareJob } from '#src/job/prepare.js';
import { hopswarm, MAIN, scratchFolder } from './cli.js';
import { TULLY2_JOB } from './models.js';

/** It has final values and a series that grows until the last row ends, at two sweep points. */
export const SERIES_JOB = {
  ...TULLY2_JOB,
  every: 200,
  observe: ['scattering', 'adiabaticPopulation', 'momentum'],
  trajectories: 600,
  sweep: { 'initial.momentum': [30, 45] },
};

/** A new folder with job.yaml in it. A command is a list of words, or a string that is split at its spaces. */
export function withJob(job = TULLY2_JOB) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'job.yaml'), typeof job === 'string' ? job : stringify(job));
  const words = (args) => (typeof args === 'string' ? args.split(' ') : args);
  const read = (...path) => readFileSync(join(cwd, ...path), 'utf8');
  const start = (args, env) => {
    const child = spawn(process.execPath, [MAIN, ...words(args)], {
      cwd,
      env: { ...process.env, ...env },
      stdio: 'ignore',
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    return { child, ended: once(child, 'exit') };
  };
  return {
    cwd,
    read,
    start,
    list: (...path) => readdirSync(join(cwd, ...path)).sort(),
    result: (folder) => JSON.parse(read(folder, 'result.json')),
    command: (args, env) => hopswarm(words(args), { cwd, env }),
  };
}

/** As result.json has it. */
export const asStored = (value) => JSON.parse(JSON.stringify(value));

/** To 1e-12, which leaves no room for a count to differ. */
export function expectSameSums(actual, expected, path = 'points') {
  if (typeof expected === 'number')
    return expect(Math.abs(actual - expected), path).toBeLessThanOrEqual(
      1e-12 * Math.max(1, Math.abs(expected)),
    );
  if (typeof expected !== 'object' || expected === null) return expect(actual, path).toBe(expected);
  expect(Object.keys(actual), path).toEqual(Object.keys(expected));
  for (const key of Object.keys(expected)) expectSameSums(actual[key], expected[key], `${path}.${key}`);
}

/** Runs a job from a snapshot, and aborts it once `stop` says so. Returns its result, if any, and its last snapshot. */
export async function runFrom(resumed, job, { stop = () => false, ...options }) {
  const controller = new AbortController();
  let snapshot;
  const save = async (given) => void (snapshot = structuredClone(given));
  const context = {
    threads: 1,
    ...options,
    signal: controller.signal,
    checkpoints: { resumed, isDue: () => false, save },
    onProgress: (progress) => stop(progress) && controller.abort('stopped'),
  };
  const result = await (await prepareJob(job)).run(context).catch((error) => {
    if (error !== 'stopped') throw error;
  });
  return { result, snapshot };
}

export function afterReports(count) {
  return () => --count === 0;
}

export async function inShards(job, count, backend) {
  const { sharding } = await prepareJob(job);
  const snapshots = [];
  const checkpoints = { isDue: () => false, save: async () => undefined };
  for (let index = 0; index < count; index++)
    snapshots.push((await sharding.run({ index, count }, { backend, threads: 1, checkpoints })).snapshot);
  return sharding.merge(snapshots);
}

export const flightOf = ({ state }) =>
  state.entries.find(({ standing }) => standing?.flight)?.standing.flight;
export const outcome = ({ points, timing, warnings }) => ({ points, steps: timing.steps, warnings });
