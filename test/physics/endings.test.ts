import { describe, expect, test } from 'vitest';
import { linearCrossing, TULLY2_JOB } from '../support/models.js';
import { BACKENDS, runPoint } from '../support/physics.js';

const free = {
  ...TULLY2_JOB,
  model: { coordinates: ['x'], mass: 1, potential: [[0]] },
  timestep: 1,
  trajectories: 1,
};

describe.each(BACKENDS)('%s', (backend) => {
  test('a trajectory ends at its first step outside, once it has been inside', async () => {
    const job = {
      ...free,
      initial: { position: -5, momentum: 1 },
      until: { outside: [-2, 3] },
      observe: ['position'],
    };
    const point = await runPoint(backend, job);
    expect([point.steps, point.position.mean]).toEqual([8, [3]]);
  });

  test('rows that never enter the box, or that stop before a step, are told so', async () => {
    const job = { ...free, initial: { position: -5, momentum: -1 }, observe: ['position'] };
    const warnings = async (until) => (await runPoint(backend, { ...job, until })).warnings.join();
    expect(await warnings({ outside: [-2, 3], time: 4 })).toMatch('100% of the trajectories never entered');
    expect(await warnings({ outside: [-20, 3], time: 4 })).not.toMatch('never entered');
    expect(await warnings({ when: 'x < -4' })).toMatch(
      '100% of the trajectories met until.when at the start',
    );
    expect(await warnings({ when: 'x < -5.5' })).toBe('');
  });

  test('each coordinate may have its own bounds, or none', async () => {
    const { position } = await runPoint(backend, {
      ...free,
      model: { ...free.model, coordinates: ['x', 'y'] },
      initial: { position: 0, momentum: [10, -1] },
      until: {
        outside: [
          [null, null],
          [-4, null],
        ],
      },
      observe: ['position'],
    });
    expect(position.mean).toEqual([40, -4]);
  });

  test('frames run to the end, which need not fall on one', async () => {
    const job = {
      ...free,
      initial: { position: 0, momentum: 1 },
      until: { time: 6.5 },
      every: 3,
      observe: ['position'],
    };
    const point = await runPoint(backend, job);
    expect(point.time).toEqual([0, 3, 6, 7]);
    expect(point.position.mean.flat()).toEqual(point.time);
  });

  test('a row that has ended keeps its last value in later frames', async () => {
    const until = { time: 10, outside: [-1, 3] };
    const job = { ...free, initial: { position: 0, momentum: 1 }, until, every: 2, observe: ['position'] };
    expect((await runPoint(backend, job)).position.mean.flat()).toEqual([0, 2, 3, 3, 3, 3]);
  });

  // The lower state reaches x = 100 at about t = 11,000, and the slower upper state at about 15,000.
  const race = { ...TULLY2_JOB, initial: { position: -12, momentum: 20 }, timestep: 10, trajectories: 1000 };

  test.each([{ time: 13_000 }, { maxSteps: 1300 }])(
    'rows still inside at %j stay out of the outcomes',
    async (cap) => {
      const slow = 1000 * (await runPoint(backend, race)).transmitted.mean[1];
      const point = await runPoint(backend, { ...race, until: { outside: [-10, 100], ...cap } });
      expect(slow).toBeGreaterThan(0);
      expect(point.trajectories).toEqual({
        started: 1000,
        finished: 1000 - slow,
        unfinished: slow,
        failed: 0,
      });
      expect(point.transmitted.mean).toEqual([1, 0]);
      expect(point.warnings).toEqual([
        expect.stringContaining(`${slow} of 1000 trajectories were unfinished`),
      ]);
    },
  );

  test('with no finished row there is no outcome', async () => {
    const point = await runPoint(backend, { ...TULLY2_JOB, until: { outside: [-10, 10], maxSteps: 5 } });
    expect(point.transmitted).toEqual({ mean: [NaN, NaN], error: [NaN, NaN] });
  });

  test.each(['sqrt(100 - x)', 'log(100 - x)', '(100 - x)^1.5'])(
    'rows that make %s undefined fail alone',
    async (term) => {
      const job = { ...race, until: { time: 13_000 }, observe: ['adiabaticPopulation'] };
      const coupling = '0.015 * exp(-0.06 * x^2)';
      const potential = [
        [`1e-20 * ${term}`, coupling],
        [coupling, '0.05 - 0.1 * exp(-0.28 * x^2)'],
      ];
      const fast = 1000 * (await runPoint(backend, job)).adiabaticPopulation.mean[0];
      const point = await runPoint(backend, { ...job, model: { coordinates: ['x'], mass: 2000, potential } });
      expect(point.trajectories).toEqual({
        started: 1000,
        finished: 1000 - fast,
        unfinished: 0,
        failed: fast,
      });
      expect(point.adiabaticPopulation.mean).toEqual([0, 1]);
      expect(point.warnings).toEqual([expect.stringContaining(`${fast} of 1000 trajectories failed`)]);
    },
  );

  test('a branch that is undefined where it is not taken does no harm', async () => {
    const model = { ...free.model, potential: [['x > 0 ? sqrt(x) + exp(-1000 * x) : x']] };
    const job = { ...free, model, initial: { position: -1 }, until: { time: 4 }, observe: ['momentum'] };
    expect((await runPoint(backend, job)).momentum.mean).toEqual([-4]);
  });

  test('an unstable step fails the row', async () => {
    const model = { ...free.model, potential: [['100 * x^2']] };
    const point = await runPoint(backend, { ...free, model, initial: { position: 1 }, until: { time: 500 } });
    expect(point.trajectories).toEqual({ started: 1, finished: 0, unfinished: 0, failed: 1 });
  });

  test('an end far from the time that was asked for is a warning', async () => {
    const { warnings } = await runPoint(backend, { ...free, timestep: 30, until: { time: 100 } });
    expect(warnings).toEqual([expect.stringContaining('the run ends at 120')]);
  });

  test('so is scattering from a start that is past the dividing point', async () => {
    const job = {
      ...free,
      initial: { position: 1, momentum: 1 },
      until: { time: 1 },
      observe: ['scattering'],
    };
    expect((await runPoint(backend, job)).warnings).toEqual([expect.stringContaining('already past 0')]);
  });

  test('so is scattering that is stopped before the trajectories have arrived', async () => {
    const { warnings } = await runPoint(backend, {
      ...TULLY2_JOB,
      until: { time: 100 },
      observe: ['scattering'],
    });
    expect(warnings).toEqual([expect.stringMatching(/^100% of the trajectories count as reflected but/)]);
  });

  test('a step that loses energy is named in a warning', async () => {
    const { warnings } = await runPoint(backend, { ...TULLY2_JOB, timestep: 60 });
    expect(warnings).toContainEqual(expect.stringMatching(/total energy drifts.*timestep \(now 60\)/));
  });

  test('so is a step too long for the electronic phase, though the energy looks steady', async () => {
    const { warnings } = await runPoint(backend, {
      model: linearCrossing(0.01, 0.004),
      method: 'ehrenfest',
      initial: { position: -15, momentum: 1e6 },
      timestep: 75,
      until: { time: 3000 },
      trajectories: 1,
    });
    expect(warnings).toEqual([expect.stringMatching(/electronic phase.*timestep \(now 75\)/)]);
  });
});
