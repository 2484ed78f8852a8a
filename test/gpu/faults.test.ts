import { expect, test, vi } from 'vitest';
import { runEnsemble } from '#src/ensemble/run.js';
import { sharedDevice } from '#src/gpu/device.js';
import { run } from '#src/index.js';
import { chosenAdapter, openGpu, toyKernel } from '../support/gpu.js';
import { TULLY2_JOB } from '../support/models.js';
import { expectClose } from '../support/physics.js';

const ensemble = { seed: 1, point: 0, rows: 1000, settings: {}, lastStep: 1 };

async function runToy(kernel, changes = {}) {
  const program = await (await openGpu()).compile(toyKernel(kernel));
  return runEnsemble(program, 1, { ...ensemble, ...changes }, {});
}

test('webgpu sums keep a small spread on a large mean', async () => {
  const { finished } = await runToy({ start: 'row.value = 1e6 + f32(row_index % 2u);' });
  expect([finished.count, finished.mean(0), finished.largest[0]]).toEqual([1000, 1e6 + 0.5, 1e6 + 1]);
  expectClose(finished.error(0), 0.5 / Math.sqrt(999), 1e-15);
});

test('webgpu counts steps past 32 bits', async () => {
  const { counts } = await runToy({ advance: 'row.step = 2000000000u; row.status = FINISHED;' });
  expect(counts.steps).toBe(2e12);
});

test('webgpu: a shader that does not compile is an error', async () => {
  await expect(runToy({ start: 'row.value = missing;' })).rejects.toThrow(/'missing'.*kernel\.wgsl/);
  await expect(runToy({ start: 'row.value = row.missing;' })).rejects.toThrow(
    /WebGPU reported an error.*missing/s,
  );
});

test('webgpu: a validation error in a dispatch is an error', async () => {
  const program = await (await openGpu()).compile(toyKernel({}));
  // One workgroup more than a dispatch may have.
  const table = program.createTable({ ...ensemble, first: 0, rows: 65_536 * 64 });
  await expect(table.start()).rejects.toThrow(/WebGPU reported an error/);
});

test('webgpu: a loop beyond the budget either runs whole or is an error', async () => {
  // A while loop is hidden from the count of iterations that bounds a dispatch.
  const advance = `while (row.word != 100000u) { row.word = (row.word ^ unknown_zero) + 1u; }
                   row.value = f32(row.word); row.status = FINISHED;`;
  const outcome = await runToy({ advance }, { rows: 1 }).then(
    ({ finished }) => `counted to ${finished.mean(0)}`,
    (error) => error.message,
  );
  expect(outcome).toMatch(/^counted to 100000$|cut a loop short/);
});

test('webgpu: a dispatch that is dropped is an error', async () => {
  const { gpu } = await sharedDevice(await chosenAdapter());
  const submit = vi.spyOn(Object.getPrototypeOf(gpu.queue), 'submit').mockImplementation(() => undefined);
  try {
    await expect(runToy({})).rejects.toThrow(/only 0 of 1000 rows/);
  } finally {
    submit.mockRestore();
  }
});

test('webgpu: a device lost in mid-run costs one batch, and the next gets shorter dispatches', async () => {
  const { gpu, pace } = await sharedDevice(await chosenAdapter());
  const job = { ...TULLY2_JOB, trajectories: 1000 };
  const done = [];
  const onProgress = (progress) => done.push(progress.done) && progress.done > 512 && gpu.destroy();
  const { points, warnings } = await run(job, { backend: 'webgpu', batchSize: 256, onProgress });
  expect(warnings).toEqual([expect.stringMatching(/device was lost.*shorter dispatches/)]);
  expect(Math.min(...done.slice(done.findIndex((count) => count > 512)))).toBeGreaterThanOrEqual(512);
  expect((await sharedDevice(await chosenAdapter())).pace).toBe(pace / 4);
  expect(points).toEqual((await run(job, { backend: 'webgpu' })).points);
});

test('webgpu compiles one kernel for all the points of a sweep', async () => {
  const { gpu } = await sharedDevice(await chosenAdapter());
  await run(TULLY2_JOB, { backend: 'webgpu' });
  const compile = vi.spyOn(Object.getPrototypeOf(gpu), 'createShaderModule');
  const sweep = {
    'model.E0': [0, 0.05],
    'model.mass': [1000, 2000],
    'initial.momentum': [20, 30],
    timestep: [4, 5],
  };
  const { points } = await run({ ...TULLY2_JOB, observe: ['momentum'], sweep }, { backend: 'webgpu' });
  expect(compile).toHaveBeenCalledTimes(1);
  expect(new Set(points.map(({ observables }) => observables.momentum.mean[0])).size).toBe(16);
  compile.mockRestore();
});
