import { expect, test } from 'vitest';
import { prepareJob } from '#src/job/prepare.js';
import { scratchFolder } from '../support/cli.js';
import { diagonal, ladder, rotation, writeSeries } from '../support/nbra.js';
import { expectClose, runPoint } from '../support/physics.js';
import { expectSameSums } from '../support/runs.js';

const JOB = { task: 'nbra', timestep: '1 fs', temperature: '300 K', seed: 1 };

const ladderJob = (states, files, more) => ({
  ...JOB,
  hamiltonians: writeSeries(scratchFolder(), files, ladder(states, 2), { sparse: true }),
  initial: { state: states - 1 },
  ...more,
});

test.each([
  [
    'fssh with too many chances to list',
    200,
    { method: 'fssh', until: { steps: 110 }, every: '7 fs', trajectories: 200 },
  ],
  ['id-a at its most states', 172, { method: 'id-a', trajectories: 8 }],
  ['dish at its most states', 120, { method: { name: 'dish', decoherenceTimes: '0.5 fs' }, trajectories: 8 }],
  [
    'dephasing-informed msdm by the flux',
    4,
    {
      method: { name: 'msdm', probability: 'flux', dephasingInformed: true },
      until: { steps: 30 },
      trajectories: 200,
    },
  ],
])('webgpu makes the hops of the reference in %s', async (_, states, more) => {
  const job = ladderJob(states, 2, more);
  const [device, reference] = [await runPoint('webgpu', job), await runPoint('cpu', job, { threads: 1 })];
  expect(reference.amplitudePopulation.mean.at(-1).at(-1)).toBeLessThan(0.99);
  // Rounding may decide one hop in a run, of many rows.
  const tolerance = job.trajectories > 100 ? 1.001 / job.trajectories : 1e-5;
  for (const name of ['adiabaticPopulation', 'amplitudePopulation'])
    expectClose(device[name].mean, reference[name].mean, tolerance, name);
});

test('dephasing-informed mSDM scales its rate by the gap over the mean gap', async () => {
  const hamiltonians = writeSeries(scratchFolder(), 2, (n) => ({
    re: diagonal([0, [1, 3][n]]),
    overlap: rotation(2, 0, 1, n ? 0 : Math.PI / 4),
  }));
  const method = { name: 'msdm', integrator: 'split', decoherenceTimes: '4 fs', dephasingInformed: true };
  const point = await runPoint('cpu', {
    ...JOB,
    hamiltonians,
    method,
    initial: { state: 0 },
    trajectories: 1,
  });
  expectClose(
    point.amplitudePopulation.mean.map((frame) => frame[1]),
    [0, Math.exp(-0.25) / 2, Math.exp(-1) / 2],
    1e-12,
  );
});

test.each(['fssh', { name: 'dish', decoherenceTimes: '2 fs' }])(
  '%j gives one result whole, in shards, resumed and extended',
  async (method) => {
    const job = ladderJob(3, 12, { method, initial: { state: 2, starts: [0, 1, 2] }, trajectories: 300 });
    const context = { backend: 'cpu', threads: 1 };
    const prepared = await prepareJob(job);
    const { points } = await prepared.run(context);

    const shards = [];
    for (const index of [0, 1])
      shards.push((await prepared.sharding.run({ index, count: 2 }, context)).snapshot);
    expectSameSums(prepared.sharding.merge(shards).result.points, points);

    let resumed;
    const saving = () => ({
      resumed,
      isDue: () => false,
      save: async (snapshot) => void (resumed = snapshot),
    });
    await (await prepareJob({ ...job, trajectories: 100 })).run({ ...context, checkpoints: saving() });
    const controller = new AbortController();
    const stopping = {
      signal: controller.signal,
      onProgress: ({ fraction }) => fraction > 0.5 && controller.abort('stop'),
    };
    await expect(prepared.run({ ...context, ...stopping, checkpoints: saving() })).rejects.toBe('stop');
    expect((await prepared.run({ ...context, checkpoints: saving() })).points).toEqual(points);
  },
);

test.each(['fssh', 'id-a'])('%s runs to a precision', async (method) => {
  const point = await runPoint('cpu', ladderJob(3, 12, { method, trajectories: { error: 0.015 } }));
  const largest = Math.max(...point.adiabaticPopulation.error.flat());
  expect([point.convergence.converged, largest <= 0.015, largest > 0.012]).toEqual([true, true, true]);
});

test('fssh goes on in mid-trajectory from webgpu to the reference, and back', async () => {
  const prepared = await prepareJob(
    ladderJob(4, 7, { method: 'fssh', until: { steps: 90 }, trajectories: 64 }),
  );
  const populations = ({ points }) => points[0].observables.adiabaticPopulation.mean;
  const whole = populations(await prepared.run({ backend: 'cpu' }));
  for (const [first, second] of [
    ['webgpu', 'cpu'],
    ['cpu', 'webgpu'],
  ]) {
    let resumed;
    const checkpoints = {
      isDue: () => true,
      save: async (snapshot) => void (resumed ??= structuredClone(snapshot)),
    };
    await prepared.run({ backend: first, checkpoints });
    expect(resumed.state.entries[0].standing.flight.rows).toBe(64);
    const result = await prepared.run({ backend: second, checkpoints: { ...checkpoints, resumed } });
    expect(populations(result)).toEqual(whole);
  }
});
