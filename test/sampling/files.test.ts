import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hdf5Bytes, numbersAt, readHdf5 } from '#src/formats/hdf5.js';
import { prepare } from '#src/tasks/sample/task.js';
import { scratchFolder } from '../support/cli.js';
import { expectClose } from '../support/physics.js';
import { knownDensity } from '../support/sampling.js';

async function runIn(folder, job, context = {}) {
  return (await prepare({ task: 'sample', seed: 1, ...job }, '.')).run({
    backend: 'cpu',
    folder,
    ...context,
  });
}

function contents(folder) {
  return readHdf5(join(folder, 'chain.h5'), (root) =>
    root
      .keys()
      .flatMap((group) =>
        ['chain', 'log_prob', 'accepted'].map((name) => numbersAt(root, `${group}/${name}`)),
      ),
  );
}

/** Runs a job in pieces. Each is aborted at the next of `stops`, and the last loses its work as if it were killed. */
async function interrupted(folder, job, backend, stops) {
  let saved;
  for (const stop of stops) {
    const controller = new AbortController();
    const save = async (snapshot) => void (stop === stops.at(-1) || (saved = structuredClone(snapshot)));
    const checkpoints = { resumed: saved, isDue: () => false, save };
    const onProgress = ({ done }) => done >= stop && controller.abort();
    await expect(
      runIn(folder, job, { backend, checkpoints, onProgress, signal: controller.signal }),
    ).rejects.toThrow(/abort/);
  }
  return runIn(folder, job, {
    backend,
    checkpoints: { resumed: saved, isDue: () => false, save: async () => {} },
  });
}

test.each([
  ['webgpu', 'stretch'],
  ['cpu', 'metropolis'],
])(
  '%s: %s resumes exactly, in the warm-up, after it and at a later sweep point',
  async (backend, sampler) => {
    const job = {
      ...knownDensity(),
      sampler,
      warmup: 40,
      steps: 200,
      walkers: 48,
      sweep: { 'density.constants.shape': [2, 3] },
    };
    const [whole, pieces] = [scratchFolder(), scratchFolder()];
    const expected = await runIn(whole, job, { backend });
    const resumed = await interrupted(pieces, job, backend, [15, 39, 100, 300, 400]);
    expect(JSON.stringify(resumed.points)).toBe(JSON.stringify(expected.points));
    expect(JSON.stringify(await contents(pieces)) === JSON.stringify(await contents(whole))).toBe(true);
  },
);

test('a run until convergence resumes exactly in a repeated warm-up', async () => {
  const density = { parameters: { x: 40 }, log: '-x^2 / 2' };
  const job = { density, sampler: { name: 'metropolis', stepSize: 2 }, walkers: 32, warmup: 10 };
  const [whole, pieces] = [scratchFolder(), scratchFolder()];
  const expected = await runIn(whole, job);
  const { warmup } = expected.points[0].chain;
  expect(warmup).toBeGreaterThan(100);
  const resumed = await interrupted(pieces, job, 'cpu', [50, warmup - 5, warmup + 20, warmup + 90]);
  expect(resumed.points).toEqual(expected.points);
  expect(await contents(pieces)).toEqual(await contents(whole));
});

test('a resumed run says so if its chain file has gone', async () => {
  const folder = scratchFolder();
  const job = { ...knownDensity(), warmup: 0, steps: 30, thin: 1 };
  const snapshots = [];
  await runIn(folder, job, {
    checkpoints: { isDue: () => true, save: async (one) => void snapshots.push(one) },
  });
  rmSync(join(folder, 'chain.h5'));
  const { warnings } = await runIn(folder, job, {
    checkpoints: { resumed: snapshots[10], isDue: () => false, save() {} },
  });
  expect(warnings.join()).toMatch(/chain.h5 lacks 10 frames/);
});

test('the file holds the thinned frames, with their whole log-density', async () => {
  const folder = scratchFolder();
  const { points } = await runIn(folder, { ...knownDensity({ level: 100 }), warmup: 10, steps: 50, thin: 7 });
  const [chain, logProbability, accepted] = await contents(folder);
  expect([chain.shape, logProbability.shape]).toEqual([
    [7, 128, 3],
    [7, 128],
  ]);
  const [a, b, c] = chain.values.slice(-3);
  expectClose(
    logProbability.values.at(-1),
    100 - (a - 1) ** 2 / 2 - 2 * (b - a) ** 2 + 2 * Math.log(c) - c,
    1e-10,
  );
  const total = (values) => values.reduce((sum, value) => sum + value);
  expectClose(
    total(chain.values.filter((_, at) => at % 3 === 0)) / (7 * 128),
    points[0].posterior.mean[0],
    1e-12,
  );
  expectClose(total(accepted.values) / (7 * 128), points[0].chain.acceptance, 1e-12);
});

test('a missing, foreign or truncated HDF5 file is refused by name', async () => {
  const path = join(scratchFolder(), 'data.h5');
  const read = () => readHdf5(path, (root) => numbersAt(root, 'values'));
  await expect(read()).rejects.toThrow(/data.h5: there is no such file/);
  writeFileSync(path, 'x,y\n');
  await expect(read()).rejects.toThrow(/data.h5 is not an HDF5 file/);
  writeFileSync(
    path,
    await hdf5Bytes((root) => root.create_dataset({ name: 'values', data: BigInt64Array.of(1n, 2n) })),
  );
  expect(await read()).toEqual({ shape: [2], values: Float64Array.of(1, 2) });
  writeFileSync(path, readFileSync(path).subarray(0, -4));
  await expect(read()).rejects.toThrow(/data.h5: it is cut short/);
});
