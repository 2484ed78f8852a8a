// Wide rows inherit what a table offers: checkpoints, batches, shards and verification.
import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { BACKENDS } from '../support/physics.js';
import {
  afterReports,
  expectSameSums,
  flightOf,
  inShards,
  outcome,
  runFrom,
  withJob,
} from '../support/runs.js';
import { complexFormulas, singletsAndTriplets } from '../wide/models.js';
import { expectWithin } from '../wide/support.js';

function jobOf({ keys }, method, state, more) {
  const { timestep, initial } = keys;
  return {
    ...keys,
    method,
    initial: { ...initial, state },
    until: { time: 24 * timestep },
    every: 4 * timestep,
    trajectories: 300,
    observe: ['adiabaticPopulation', 'diabaticPopulation', 'position', 'totalEnergy'],
    seed: 1,
    ...more,
  };
}

const hopping = () =>
  jobOf(singletsAndTriplets(), { name: 'fssh', decoherence: 'energy-based-populations' }, { mch: 1 });

describe.each(BACKENDS)('%s', (backend) => {
  test('neither stops, nor the size of a batch, nor shards change the result', async () => {
    const job = hopping();
    const whole = outcome(await run(job, { backend, threads: 1 }));
    let last = {};
    const frames = [];
    for (let turn = 0; !last.result; turn++) {
      last = await runFrom(last.snapshot, job, {
        backend,
        batchSize: turn % 2 ? 512 : 256,
        stop: afterReports(5),
      });
      frames.push(flightOf(last.snapshot)?.frame ?? 0);
    }
    expect(Math.max(...frames)).toBeGreaterThan(1);
    expect(outcome(last.result)).toEqual(whole);
    expectSameSums(outcome((await inShards(job, 2, backend)).result), whole);
  });

  test('a recorded trajectory is the row of that number', async () => {
    const job = { ...hopping(), trajectories: 3, record: { trajectories: 3 } };
    const [all, one] = [job, { ...job, trajectories: 300, record: { trajectories: [2] } }];
    const { recorded, observables } = (await run(all, { backend, threads: 1 })).points[0];
    const ends = recorded.map(({ position }) => position.at(-1));
    expectWithin(
      observables.position.mean.at(-1),
      ends[0].map((x, k) => (x + ends[1][k] + ends[2][k]) / 3),
      1e-6,
    );
    expect((await run(one, { backend, threads: 1 })).points[0].recorded).toEqual([recorded[2]]);
  });
});

test.each([
  ['FSSH with spin-orbit coupling', hopping],
  ['MASH', () => jobOf(complexFormulas(), 'multistate-mash', { diabatic: 0 })],
  [
    'spin mapping in a field',
    () => jobOf(complexFormulas(), 'spin-mapping', { diabatic: 1 }, { field: complexFormulas().field }),
  ],
])('%s moves from webgpu to the reference and back in mid-trajectory', async (_, make) => {
  const job = { ...make(), trajectories: 32 };
  let last = {};
  for (const backend of ['webgpu', 'cpu']) {
    last = await runFrom(last.snapshot, job, { backend, stop: afterReports(3) });
    expect(flightOf(last.snapshot).frame).toBeGreaterThan(0);
  }
  const { result } = await runFrom(last.snapshot, job, { backend: 'webgpu' });
  const { observables } = (await run(job, { backend: 'cpu', threads: 1 })).points[0];
  // One different hop would move a population by 0.03.
  for (const name of job.observe)
    expectWithin(result.points[0].observables[name].mean, observables[name].mean, 1e-4, name);
});

test('verify finds that webgpu and the reference agree', () => {
  const { status, stdout, stderr } = withJob(hopping()).command('verify job.yaml');
  expect(status, stdout + stderr).toBe(0);
  expect(stdout).toContain('The backends agree');
});
