import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { asStored, expectSameSums, SERIES_JOB, withJob } from '../support/runs.js';
import { startSlurm } from '../support/slurm.js';

let slurm;
beforeAll(async () => (slurm = await startSlurm()) && undefined, 150_000);
afterAll(() => slurm?.stop(), 150_000);

test('the cluster listens on loopback alone', () => {
  const listening = ['tcp', 'tcp6']
    .filter((table) => existsSync(`/proc/net/${table}`))
    .flatMap((table) => [...readFileSync(`/proc/net/${table}`, 'utf8').matchAll(/: (\w+):(\w+) \S+ 0A /g)])
    .filter(([, , port]) => slurm.ports.includes(parseInt(port, 16)));
  expect(listening.map(([, address]) => address)).toEqual(['0100007F', '0100007F']);
});

test('three shards equal one local run, through a requeue, a cancellation and a second call', async () => {
  const { cwd, command, read, result } = withJob({ ...SERIES_JOB, trajectories: 6000, seed: undefined });
  const out = `it's "100%j" $(touch x) \`done\``;
  const has = (name) => existsSync(join(cwd, out, name));
  const submit = () => {
    const flags = '--shards 3 --json --backend cpu --partition other --time 5 --checkpoint-every 0'.split(
      ' ',
    );
    const done = command(
      ['submit', 'job.yaml', '--out', out, ...flags, `--sbatch=--comment=${out}`],
      slurm.env,
    );
    expect(done.status, done.stderr).toBe(0);
    return JSON.parse(done.stdout);
  };

  const first = submit();
  expect(first.shards).toEqual([0, 1, 2]);
  const [requeued, cancelled] = [0, 2].map((index) => `${first.arrayJob}_${index}`);
  slurm.call('scancel', cancelled);
  await slurm.until(() => has('checkpoint-0-of-3.bin'));
  slurm.call('scontrol', 'requeuehold', requeued);
  expect(slurm.call('squeue', '--noheader', `--jobs=${requeued}`, '--format=%P %l %k')).toBe(
    `other 5:00 ${out}`,
  );
  await slurm.until(() => slurm.call('squeue', '--noheader', '--states=running,completing') === '');
  expect([0, 1, 2].map((index) => has(`shard-${index}-of-3.bin`))).toEqual([false, true, false]);

  // Shard 0 is still in the queue, and shard 1 is done.
  const second = submit();
  expect(second.shards).toEqual([2]);
  expect(submit()).toEqual({ shards: [], arrayJob: null, mergeJob: null });
  slurm.call('scontrol', 'update', `JobId=${requeued}`, 'StartTime=now');
  slurm.call('scontrol', 'release', requeued);
  await slurm.drained();
  expect(read(out, 'slurm', 'shard-0.log')).toMatch(/Stopped by SIGTERM[\s\S]*Resuming from/);

  const merged = result(out);
  const local = await run(merged.job, { backend: 'cpu' });
  expectSameSums(merged.points, asStored(local.points));
  expect([merged.timing.steps, merged.warnings]).toEqual([local.timing.steps, local.warnings]);
  expect(submit()).toEqual({ shards: [], arrayJob: null, mergeJob: null });
});

test("sbatch's refusal is passed on, and leaves the folder free", async () => {
  const { command, result } = withJob();
  const { status, stderr } = command('submit job.yaml --shards 2 --out a\\b --partition absent', slurm.env);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/sbatch failed:.*invalid partition/i)]);
  expect(command('submit job.yaml --shards 1 --out a\\b', slurm.env).status).toBe(0);
  await slurm.drained();
  expect(result('a\\b').points[0].trajectories.started).toBe(100);
});

test('the chains of a sweep equal those of one local run', async () => {
  const density = { parameters: { x: 0 }, log: '-x^2 / 2' };
  const job = { task: 'sample', density, warmup: 50, steps: 100, sweep: { walkers: [16, 32, 64] } };
  const { command, result } = withJob(job);
  const done = command('submit job.yaml --out out --shards 2 --backend cpu'.split(' '), slurm.env);
  expect(done.status, done.stderr).toBe(0);
  await slurm.drained();
  const merged = result('out');
  expect(merged.points).toEqual(asStored((await run(merged.job, { backend: 'cpu' })).points));
});
