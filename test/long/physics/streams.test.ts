import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { THREE_WELLS, TULLY2_JOB } from '../../support/models.js';
import { BACKENDS, expectClose, runPoint } from '../../support/physics.js';

const job = {
  ...TULLY2_JOB,
  trajectories: 1300,
  every: 100,
  observe: ['scattering', 'position', 'totalEnergy', 'hops'],
};

describe.each(BACKENDS)('%s', (backend) => {
  test.each(['cumulative', 'instantaneous'])(
    'batches and threads change no bit of a %s run',
    async (hopping) => {
      // Some rows are trapped for a while at this momentum, so the batches end at different frames.
      const trapping = {
        ...job,
        method: { name: 'fssh', hopping },
        initial: { position: -12, momentum: 13 },
        timestep: 10,
      };
      const first = await runPoint(backend, trapping, { batchSize: 256, threads: 1 });
      expect(await runPoint(backend, trapping, { batchSize: 768, threads: 3 })).toEqual(first);
      expect(await runPoint(backend, trapping, { batchSize: 1e6, threads: 2 })).toEqual(first);
    },
  );

  test('observing a series leaves the outcomes as they are', async () => {
    const plain = await runPoint(backend, { ...job, every: undefined });
    expect((await runPoint(backend, job)).transmitted).toEqual(plain.transmitted);
  });

  test('seeds and sweep points have streams of their own', async () => {
    const sweep = { 'initial.momentum': [30, 30] };
    const results = await Promise.all(
      [1, 2, 2 ** 32 + 1].map((seed) => run({ ...job, sweep, seed }, { backend })),
    );
    const ends = results.flatMap(({ points }) =>
      points.map(({ observables }) => observables.position.mean.at(-2)[0]),
    );
    expect(new Set(ends).size).toBe(6);
  });

  test('the resolved job repeats the result', async () => {
    const sweep = { 'model.C': ['0.4 eV', 0.02], timestep: { from: '0.1 fs', to: '0.2 fs', step: '0.1 fs' } };
    const first = await run({ ...TULLY2_JOB, sweep, seed: undefined }, { backend });
    const again = await run(JSON.parse(JSON.stringify(first.job)), { backend });
    expect(again.job).toEqual(first.job);
    expect(again.points).toEqual(first.points);
  });

  test('standard errors match the scatter between independent runs', async () => {
    const runs = 60;
    const sweep = { seed: { from: 1, to: runs, step: 1 } };
    const { points } = await run(
      { ...TULLY2_JOB, timestep: 10, trajectories: 300, observe: ['momentum'], sweep },
      { backend },
    );
    const estimates = points.map(({ observables }) => observables.momentum);
    const mean = estimates.reduce((sum, one) => sum + one.mean[0], 0) / runs;
    const chiSquared = estimates.reduce((sum, one) => sum + ((one.mean[0] - mean) / one.error[0]) ** 2, 0);
    expectClose(chiSquared, runs - 1, 4 * Math.sqrt(2 * (runs - 1)));
  });

  test('progress rises to its end, and an abort stops the run', async () => {
    const seen = [];
    await run(job, { backend, batchSize: 256, onProgress: (progress) => seen.push(progress) });
    expect(seen.map(({ fraction }) => fraction)).toEqual(
      seen.map(({ fraction }) => fraction).toSorted((a, b) => a - b),
    );
    expect(seen.at(-1)).toEqual({ fraction: 1, done: 1300, total: 1300 });

    const controller = new AbortController();
    const options = { backend, signal: controller.signal, onProgress: () => controller.abort() };
    await expect(run({ ...job, trajectories: 1e9 }, options)).rejects.toMatchObject({ name: 'AbortError' });
  });
});

test.each(['cumulative', 'instantaneous'])(
  'webgpu and cpu take the same %s hops, row for row',
  async (hopping) => {
    const trajectories = 1000;
    const both = {
      model: THREE_WELLS,
      method: { name: 'fssh', hopping, frustrated: 'reverse' },
      initial: { position: [1.5, -0.5], momentum: [0, 10], state: { adiabatic: 2 } },
      timestep: 4,
      until: { time: 1000 },
      trajectories,
      observe: ['adiabaticPopulation', 'hops'],
      seed: 2 ** 40 + 7,
    };
    const [device, reference] = [await runPoint('webgpu', both), await runPoint('cpu', both)];
    expect(reference.hops.mean).toBeGreaterThan(1);
    // Rounding moves about one hop in 10,000 by a step. Independent streams would differ by 20 rows.
    expectClose(device.adiabaticPopulation.mean, reference.adiabaticPopulation.mean, 2 / trajectories);
  },
);
