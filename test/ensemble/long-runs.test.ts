import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DIAGNOSTIC_NAMES } from '#src/tasks/dynamics/observables.js';
import { DeviceLostError } from '#src/ensemble/retry.js';
import { rowsOfShard } from '#src/ensemble/shard.js';
import { run } from '#src/index.js';
import { runPrepared } from '#src/job/run.js';
import { TULLY2_JOB } from '../support/models.js';
import { BACKENDS, expectClose } from '../support/physics.js';
import {
  afterReports,
  expectSameSums,
  flightOf,
  inShards,
  outcome,
  runFrom,
  SERIES_JOB,
} from '../support/runs.js';

const JOB = { ...SERIES_JOB, timestep: 8, trajectories: 300 };
const PRECISE = { ...JOB, trajectories: { error: 0.02 } };

const uninterrupted = new Map();

function expected(job, backend) {
  const key = JSON.stringify([job, backend]);
  if (!uninterrupted.has(key)) uninterrupted.set(key, run(job, { backend, threads: 1 }).then(outcome));
  return uninterrupted.get(key);
}

describe.each(BACKENDS)('on %s', (backend) => {
  test.each([
    ['a count', JOB],
    ['a precision', PRECISE],
  ])('a run to %s that is stopped again and again ends as one that is not', async (_, job) => {
    let last = {};
    const frames = [];
    for (let turn = 0; !last.result; turn++) {
      const batchSize = turn % 2 ? 256 : 512;
      last = await runFrom(last.snapshot, job, { backend, batchSize, stop: afterReports(7) });
      frames.push(flightOf(last.snapshot)?.frame ?? 0);
    }
    expect(Math.max(...frames)).toBeGreaterThan(1);
    expect(outcome(last.result)).toEqual(await expected(job, backend));
  });

  test('an ensemble that is extended is the one that was large from the start', async () => {
    let last = {};
    for (const trajectories of [10, 260])
      last = await runFrom(last.snapshot, { ...JOB, trajectories }, { backend });
    const done = [];
    last = await runFrom(last.snapshot, JOB, { backend, stop: (progress) => !done.push(progress.done) });
    expect(outcome(last.result)).toEqual(await expected(JOB, backend));
    expect(done[0]).toBe(256);

    const precise = await runFrom(last.snapshot, PRECISE, { backend });
    expect(outcome(precise.result)).toEqual(await expected(PRECISE, backend));
    await expect(runFrom(precise.snapshot, JOB, { backend })).rejects.toThrow(/can only grow/);
  });

  test('shards add up to the whole, and their sum can be extended', async () => {
    const { result, snapshot } = await inShards(JOB, 3, backend);
    expectSameSums(outcome(result), await expected(JOB, backend));
    const extended = await runFrom(snapshot, PRECISE, { backend });
    expectSameSums(outcome(extended.result), await expected(PRECISE, backend));
  });

  test('runs at the same time do not disturb each other, nor does one that is aborted', async () => {
    const controller = new AbortController();
    let reports = 0;
    const onProgress = () => ++reports === 3 && controller.abort('enough');
    const [aborted, ...others] = await Promise.allSettled([
      run(
        { ...JOB, trajectories: 1e9 },
        { backend, threads: 1, batchSize: 256, signal: controller.signal, onProgress },
      ),
      run(JOB, { backend, threads: 1 }),
      run({ ...JOB, seed: 2, timestep: 10 }, { backend, threads: 1 }),
    ]);
    expect([aborted.reason, reports]).toEqual(['enough', 3]);
    expect(outcome(others[0].value)).toEqual(await expected(JOB, backend));
    expect(outcome(others[1].value)).toEqual(await expected({ ...JOB, seed: 2, timestep: 10 }, backend));
  });
});

test('a batch moves from webgpu to the reference and back in mid-trajectory', async () => {
  let last = {};
  for (const backend of ['webgpu', 'cpu']) {
    last = await runFrom(last.snapshot, JOB, { backend, stop: afterReports(3) });
    expect(flightOf(last.snapshot).frame).toBeGreaterThan(0);
  }
  const { result } = await runFrom(last.snapshot, JOB, { backend: 'webgpu' });
  expect(result.warnings).toContainEqual(expect.stringMatching(/computed on f64 reference.* and on /));
  const { points } = await expected(JOB, 'cpu');
  // The random numbers are the same, so only a hop that rounding moves can differ.
  for (const [n, { observables }] of points.entries())
    expectClose(result.points[n].observables.transmitted.mean, observables.transmitted.mean, 1.01 / 300);
});

describe('a snapshot from a release', () => {
  const stopped = () => runFrom(undefined, JOB, { backend: 'cpu', stop: ({ done }) => done > 260 });
  const rename = ({ state }, old) => {
    state.entries[0].standing.measured.find(([name]) => name === old)[0] = 'retired';
  };

  test.each([
    ['with another kernel', ({ state }) => (state.entries[1].standing.flight.kernel = 'another'), 0],
    ['without one of our diagnostics', (snapshot) => rename(snapshot, DIAGNOSTIC_NAMES[0]), 0],
    ['without one of our observables', (snapshot) => rename(snapshot, 'reflected'), 1],
  ])('%s gives the same points', async (_, change, warnings) => {
    const { snapshot } = await runFrom((await stopped()).snapshot, JOB, {
      backend: 'cpu',
      stop: ({ done }) => done > 310,
    });
    change(snapshot);
    const { result } = await runFrom(snapshot, JOB, { backend: 'cpu' });
    expect(result.points).toEqual((await expected(JOB, 'cpu')).points);
    expect(result.warnings.filter((text) => text.includes('run again'))).toHaveLength(warnings);
  });
});

describe('a run to a precision', () => {
  const runTo = async (trajectories, changes) => {
    const job = { ...TULLY2_JOB, timestep: 8, trajectories, ...changes };
    const { points, warnings } = await run(job, { backend: 'cpu', threads: 1 });
    return { ...points[0], started: points[0].trajectories.started, warnings: warnings.join('\n') };
  };

  test('reaches it in every frame, with few rows to spare, and the same in shards', async () => {
    const { points } = await expected(PRECISE, 'cpu');
    for (const { observables, trajectories, convergence } of points) {
      const worst = Math.max(
        ...observables.adiabaticPopulation.error.flat(),
        ...observables.transmitted.error,
      );
      expect(worst).toBeLessThanOrEqual(0.02);
      // The error falls as the root of the count, so a block fewer would not have done. 9 is for unseen outcomes.
      const squares = (worst * trajectories.started) ** 2 + 9;
      expect(squares / trajectories.started / (trajectories.started - 256)).toBeGreaterThan(0.02 ** 2 * 0.9);
      expect(convergence).toEqual({ converged: true, unconverged: [] });
    }
    expect((await inShards(PRECISE, 2, 'cpu')).result.points).toEqual(points);
  });

  test('takes a count of zero as converged only once 3 / n is within it', async () => {
    const brief = { until: { time: 8 }, observe: ['adiabaticPopulation'] };
    const { started, observables } = await runTo({ error: 0.001 }, brief);
    expect([observables.adiabaticPopulation.error, started]).toEqual([[0, 0], 3072]);
    expect((await runTo({ error: 0.001, max: 2999 }, brief)).convergence.converged).toBe(false);
  });

  test('names what fell short', async () => {
    const { started, convergence, warnings } = await runTo({ error: 0.02, max: 200 });
    expect([started, convergence.unconverged]).toEqual([200, ['transmitted_0', 'transmitted_1']]);
    expect(warnings).toContain('transmitted_0, transmitted_1 did not reach an error of 0.02 in 200');
  });

  test('gives up if no trajectory finishes, and needs one where all are the same', async () => {
    const stuck = await runTo({ error: 0.01 }, { until: { outside: [-10, 10], maxSteps: 2 } });
    expect([stuck.started, stuck.warnings]).toEqual([512, expect.stringContaining('None finished')]);
    const single = await runTo({ error: 1e-6 }, { method: 'ehrenfest' });
    expect([single.started, single.convergence.converged]).toEqual([1, true]);
  });

  test.each([
    [{ error: 0 }, {}, 'trajectories.error: must be above 0'],
    [{ max: 10 }, {}, 'trajectories.error: missing'],
    [{ error: 0.1, most: 5 }, {}, 'unknown key "most"'],
    [{ error: 0.1 }, { observe: ['position'] }, 'observes none'],
  ])('refuses %j', (size, changes, message) => expect(runTo(size, changes)).rejects.toThrow(message));
});

test('the slices of the shards are whole blocks that cover every row once', () => {
  const sizes = [
    fc.integer({ min: 1, max: 4e9 }),
    fc.constantFrom(1, 64, 256),
    fc.nat(99),
    fc.integer({ min: 1, max: 50 }),
  ];
  const property = fc.property(...sizes, (rows, block, point, count) => {
    const slices = Array.from({ length: count }, (_, index) =>
      rowsOfShard(rows, block, point, { index, count }),
    );
    let next = 0;
    for (const slice of slices.filter((one) => one.rows > 0).sort((a, b) => a.first - b.first)) {
      expect([slice.first, slice.first % block]).toEqual([next, 0]);
      expect(slice.rows).toBeLessThan(rows / count + 2 * block);
      next += slice.rows;
    }
    expect(next).toBe(rows);
  });
  fc.assert(property, { seed: 1 });
});

test('a task that keeps losing its device is tried four times, and then reported', async () => {
  let attempts = 0;
  const losing = { run: () => Promise.reject(new DeviceLostError(`hung ${++attempts}`)) };
  await expect(runPrepared(losing, {})).rejects.toThrow(/lost 4 times.*hung 4/);
});
