import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import seedrandom from 'seedrandom';
import { afterEach, expect, test, vi } from 'vitest';
import { runFile } from '#src/cli/run.js';
import { readSaved } from '#src/formats/saved.js';
import { run } from '#src/index.js';
import { MAIN, node } from '../support/cli.js';
import { BACKENDS } from '../support/physics.js';
import { asStored, SERIES_JOB, withJob } from '../support/runs.js';

afterEach(() => vi.restoreAllMocks());

const JOB = { ...SERIES_JOB, initial: { position: -3 }, until: { outside: [-4, 4] }, timestep: 10 };

/** The steps of the batches that a checkpoint has in full. It must be sound whenever it is there. */
function savedSteps(path) {
  if (!existsSync(path)) return -1;
  return readSaved(path, 'checkpoint').state.entries.reduce(
    (sum, { standing }) => sum + (standing?.sums.steps ?? 0),
    0,
  );
}

const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 10 });

async function resume(cwd, out, backend) {
  for (const name of ['log', 'error']) vi.spyOn(console, name).mockImplementation(() => undefined);
  await runFile(join(cwd, 'job.yaml'), { backend, threads: 1, out: join(cwd, out), resume: true });
}

test.each(BACKENDS)(
  'ten kills at random moments on %s are each resumed to the same result',
  async (backend) => {
    const random = seedrandom(backend);
    const whole = await run(JOB, { backend, threads: 1 });
    const { cwd, start, result, list } = withJob(JOB);
    for (let kill = 0; kill < 10; kill++) {
      const out = `out${kill}`;
      // It saves after every dispatch, so many a kill falls in the midst of a save.
      const { child, ended } = start(
        `run job.yaml --out ${out} --backend ${backend} --threads 1 --batch-size 256 --checkpoint-every 0`,
        // So that the shader is compiled once, not ten times.
        { MESA_SHADER_CACHE_DISABLE: 'false', MESA_SHADER_CACHE_DIR: join(cwd, 'shaders') },
      );
      const steps = (1.1 * random() - 0.1) * whole.timing.steps;
      await until(() => savedSteps(join(cwd, out, 'checkpoint.bin')) >= steps);
      await sleep(30 * random());
      child.kill('SIGKILL');
      expect(await ended).toEqual([null, 'SIGKILL']);

      await resume(cwd, out, backend);
      expect([result(out).points, result(out).timing.steps]).toEqual([
        asStored(whole.points),
        whole.timing.steps,
      ]);
      expect(list(out).filter((name) => name.startsWith('.writing'))).toEqual([]);
    }
  },
);

test.each(['SIGINT', 'SIGTERM'])('%s saves a run in mid-trajectory, and ends the process', async (signal) => {
  const endless = {
    ...JOB,
    model: 'harmonic',
    method: 'ehrenfest',
    until: { time: 1e7 },
    observe: ['position'],
  };
  const { cwd, start, list } = withJob({ ...endless, every: undefined, timestep: 0.01, trajectories: 1 });
  const { child, ended } = start('run job.yaml --out out --backend cpu --threads 1 --checkpoint-every 0.5');
  const path = join(cwd, 'out', 'checkpoint.bin');
  await until(() => existsSync(path));
  rmSync(path);
  // As under npx, which passes on the signal that the terminal has also sent.
  child.kill(signal);
  child.kill(signal);
  expect([await ended, list('out')]).toEqual([[null, signal], ['checkpoint.bin']]);
  const { arrays } = readSaved(path, 'checkpoint');
  expect(arrays['0/column/step'][0]).toBeGreaterThan(0);
});

test('a disk with no room costs only the work since the last checkpoint', async () => {
  const { cwd, command, read, list, result } = withJob(JOB);
  command('run job.yaml --out out --backend cpu --set trajectories=256');
  const contents = () => list('out').map((name) => [name, read('out', name)]);
  const before = contents();
  // No file may pass one block, so a write stops part of the way, as on a full disk.
  const words = [
    process.execPath,
    MAIN,
    ...'run job.yaml --out out --backend cpu --resume --json'.split(' '),
  ];
  const full = spawnSync('sh', ['-c', 'ulimit -f 1; exec "$@"', 'sh', ...words], { cwd, encoding: 'utf8' });
  expect(full.stderr).toMatch(/checkpoint was not saved: cannot write[\s\S]*error: cannot write/);
  expect([full.status, contents()]).toEqual([1, before]);

  await resume(cwd, 'out', 'cpu');
  expect(result('out').points).toEqual(JSON.parse(full.stdout).points);
});

test('webgpu: a process that runs, aborts, collects garbage and runs again ends by itself', () => {
  const program = `
    import { run } from 'hopswarm';
    const job = ${JSON.stringify(JOB)};
    for (const backend of ['webgpu', 'cpu']) {
      const first = await run(job, { backend, threads: 2 });
      const signal = AbortSignal.timeout(50);
      const aborted = await run({ ...job, trajectories: 1e9 }, { backend, threads: 2, signal }).catch((error) => error.name);
      gc();
      await new Promise((resolve) => setTimeout(resolve, 50));
      gc();
      const second = await run(job, { backend, threads: 2 });
      console.log(aborted, JSON.stringify(first.points) === JSON.stringify(second.points));
    }`;
  const { status, stdout, stderr } = node(['--expose-gc', '--input-type=module', '--eval', program]);
  expect([status, stdout, stderr]).toEqual([0, 'TimeoutError true\nTimeoutError true\n', '']);
});
