// Chains that are extended, or split into shards.
import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { merge } from '#src/cli/merge.js';
import { runFile } from '#src/cli/run.js';
import { numbersAt, readHdf5 } from '#src/formats/hdf5.js';
import { prepare } from '#src/tasks/sample/task.js';
import { ROOT } from '../support/cli.js';
import { expectClose } from '../support/physics.js';
import { withJob } from '../support/runs.js';

const JOB = {
  task: 'sample',
  density: { parameters: { x: 0 }, constants: { centre: 1 }, log: '-(x - centre)^2 / 2' },
  sampler: 'metropolis',
  walkers: 32,
  warmup: 100,
  steps: 200,
  thin: 4,
  seed: 1,
};

beforeEach(() => {
  for (const name of ['log', 'error']) vi.spyOn(console, name).mockImplementation(() => undefined);
});
afterEach(() => vi.restoreAllMocks());

function project(job, backend = 'cpu') {
  const { cwd, result } = withJob(job);
  const at = (...path) => join(cwd, ...path);
  return {
    at,
    result,
    runInto: (out, flags) => runFile(at('job.yaml'), { backend, out: at(out), ...flags }),
    frames: (file, group = 'mcmc') => readHdf5(at(file), (root) => numbersAt(root, `${group}/chain`)),
  };
}

test.each(['webgpu', 'cpu'])(
  '%s: a chain extended from between two frames is the longer run',
  async (backend) => {
    const { runInto, result, frames } = project(JOB, backend);
    await runInto('whole');
    await runInto('pieces', { set: ['steps=50'] });
    await runInto('pieces', { resume: true });
    expect(result('pieces').points).toEqual(result('whole').points);
    expect(result('pieces').timing.steps).toBe(result('whole').timing.steps);
    expect(await frames('pieces/chain.h5')).toEqual(await frames('whole/chain.h5'));
  },
);

test('a chain that is too short goes on until it converges, and then stays as it is', async () => {
  const { runInto, result } = project({ ...JOB, steps: 'converged', thin: 'auto' });
  await runInto('out', { set: ['steps=20'] });
  expect(result('out').warnings.join()).toContain('too short');
  await runInto('out', { resume: true });
  const { points, warnings } = result('out');
  expect([points[0].chain.converged, warnings]).toEqual([true, []]);
  expectClose(points[0].posterior.mean[0], 1, 4 * points[0].posterior.error[0]);
  await runInto('out', { resume: true });
  expect(result('out').points).toEqual(points);
});

test('fewer steps are refused, and so are other steps in a sweep', async () => {
  const { at, runInto } = project(JOB);
  await runInto('out');
  const files = () =>
    ['checkpoint.bin', 'chain.h5', 'result.json', '.written.json'].map((name) =>
      readFileSync(at('out', name), 'hex'),
    );
  const before = files();
  await expect(runInto('out', { resume: true, set: ['steps=100'] })).rejects.toThrow('already taken 200');
  expect(files()).toEqual(before);

  const swept = project({ ...JOB, sweep: { seed: [1, 2] } });
  await swept.runInto('out');
  await expect(swept.runInto('out', { resume: true, set: ['steps=400'] })).rejects.toThrow(
    'steps is 200 there',
  );
});

test('a warm-up that is resumed with other steps gives the run that asked for them', async () => {
  const runWith = async (steps, checkpoints) =>
    (await prepare({ ...JOB, thin: 'auto', steps }, '.')).run({ backend: 'cpu', checkpoints });
  const snapshots = [];
  await runWith(200, { isDue: () => true, save: async (one) => void snapshots.push(one) });
  const resumed = snapshots.find(({ state }) => state.chain.position.step > 90);
  const { points } = await runWith(3200, { resumed, isDue: () => false, save() {} });
  expect(points).toEqual((await runWith(3200)).points);
});

test.each([
  ['webgpu', 2],
  ['cpu', 4],
])('%s: a sweep in %i shards merges to the whole', async (backend, count) => {
  const job = { ...JOB, sweep: { 'density.constants.centre': [1, 5, 9] } };
  const { at, runInto, result, frames } = project(job, backend);
  await runInto('whole');
  for (let index = 0; index < count; index++) await runInto('parts', { shard: { index, count } });
  await runInto('parts', { shard: { index: 1, count }, resume: true });
  await merge([at('parts')], { out: at('parts') });
  const kept = ({ job, points, warnings, timing }) => [job, points, warnings.toSorted(), timing.steps];
  expect(kept(result('parts'))).toEqual(kept(result('whole')));
  expect(await frames(`parts/chain-${2 % count}-of-${count}.h5`, 'mcmc2')).toEqual(
    await frames('whole/chain.h5', 'mcmc2'),
  );
  await runInto('parts', { resume: true });
  expect(kept(result('parts'))).toEqual(kept(result('whole')));
});

test('a diffraction job runs as one shard, and is extended after its merge', async () => {
  const { at, runInto, result, frames } = project({
    task: 'diffraction',
    molecule: join(ROOT, 'examples/no2.xyz'),
    probe: { electrons: '3.7 MeV' },
    simulate: {
      truth: { d1: '1.35 Å', d2: '1.05 Å', angle: 2.34 },
      q: { from: '0.5 Å^-1', to: '10 Å^-1', points: 12 },
      errors: { name: 'constant', sigma: 0.1 },
    },
    walkers: 12,
    warmup: 10,
    steps: 20,
    thin: 1,
    seed: 1,
  });
  await runInto('whole');
  await runInto('parts', { shard: { index: 0, count: 1 }, set: ['steps=10'] });
  await merge([at('parts')], { out: at('parts') });
  expect(result('parts').points[0].chain.steps).toBe(10);
  copyFileSync(at('parts/chain-0-of-1.h5'), at('parts/chain.h5'));
  await runInto('parts', { resume: true });
  expect(result('parts').points).toEqual(result('whole').points);
  expect(await frames('parts/chain.h5')).toEqual(await frames('whole/chain.h5'));
});

test("another run's chain file is refused, and a lost one is named", async () => {
  const { at, runInto, result, frames } = project(JOB);
  await runInto('out');
  await runInto('other', { set: ['seed=2', 'steps=400'] });
  copyFileSync(at('other/chain.h5'), at('out/chain.h5'));
  const extend = (steps) => runInto('out', { resume: true, set: [`steps=${steps}`] });
  await expect(extend(240)).rejects.toThrow("does not hold the checkpoint's chain");
  expect(await frames('out/chain.h5')).toEqual(await frames('other/chain.h5'));

  rmSync(at('out/chain.h5'));
  await extend(240);
  // As after a kill, the file is ahead of the checkpoint.
  copyFileSync(at('out/checkpoint.bin'), at('kept.bin'));
  await extend(400);
  copyFileSync(at('kept.bin'), at('out/checkpoint.bin'));
  await extend(280);
  expect(result('out').warnings.join()).toContain('lacks 50 frames');
  expect((await frames('out/chain.h5')).shape[0]).toBe(20);
});

test('a chain that drifts saves as it begins another warm-up', async () => {
  const snapshots = [];
  const checkpoints = { isDue: () => false, save: async ({ state }) => void snapshots.push(state.chain) };
  const job = { ...JOB, sampler: { name: 'metropolis', stepSize: 2 }, start: [40], warmup: 10, thin: 1 };
  await (await prepare({ ...job, steps: 'converged' }, '.')).run({ backend: 'cpu', checkpoints });
  const [{ position }] = snapshots;
  expect(position.warmup - position.step).toBe(10);
});

test('a chain that is beyond f32 keeps its f64 steps when it is extended on the shaders', async () => {
  const job = { ...JOB, density: { parameters: { x: 1000 }, log: '-((x - 1000) / 0.0001)^2 / 2' } };
  const runWith = async (steps, context) => (await prepare({ ...job, steps }, '.')).run(context);
  let resumed;
  await runWith(200, {
    backend: 'cpu',
    checkpoints: { isDue: () => false, save: async (one) => void (resumed = one) },
  });
  const steps = [];
  const { points, backend } = await runWith(400, {
    backend: 'webgpu',
    checkpoints: { resumed, isDue: () => false, save() {} },
    onProgress: ({ done }) => steps.push(done),
  });
  expect([Math.min(...steps), backend.precision]).toEqual([304, 'f64']);
  expect(points).toEqual((await runWith(400, { backend: 'cpu' })).points);
});

test('a result names the backends that took its steps', async () => {
  const { runInto, result } = project(JOB);
  await runInto('out');
  await runInto('out', { resume: true, backend: 'webgpu' });
  expect(result('out').backend.precision).toBe('f64');
  await runInto('out', { resume: true, backend: 'webgpu', set: ['steps=400'] });
  expect(result('out').warnings.join()).toContain('parts of this result');
});
