import { describe, expect, test } from 'vitest';
import { linearCrossing, rabi, THREE_WELLS, TWO_LEVELS } from '../../support/models.js';
import {
  BACKENDS,
  expectClose,
  expectEstimate,
  expectShares,
  rounding,
  runPoint,
  sampleSize,
} from '../../support/physics.js';

describe.each(BACKENDS)('%s', (backend) => {
  test.each(['local-diabatisation', 'rk4'])(
    'in the diabatic representation, %s hops at the Rabi rate',
    async (integrator) => {
      const trajectories = sampleSize(backend, 50_000);
      const { time, diabaticPopulation, totalEnergy } = await runPoint(backend, {
        model: TWO_LEVELS,
        method: { name: 'fssh', representation: 'diabatic', integrator },
        initial: { position: 0, momentum: 10, state: { diabatic: 0 } },
        timestep: 0.005,
        until: { time: 2 },
        every: 0.5,
        trajectories,
        observe: ['diabaticPopulation', 'totalEnergy'],
      });
      // Tully's rates, which rk4 takes, are of first order in the step.
      expectEstimate(
        diabaticPopulation,
        time.map((t) => [rabi(t), 1 - rabi(t)]),
        0.005,
      );
      expectClose(totalEnergy.mean.at(-1) / 50.5, 1, rounding(backend));
    },
  );

  test.each([
    ['coupling', [0, 1]],
    ['gradient-difference', [1, 0]],
    ['velocity', [0.6, 0.8]],
  ])('a forced hop rescales along the %s', async (rescale, direction) => {
    // At (1, 0) the gap is 0.02, its gradient is along x, and the coupling is along y.
    const potential = [
      ['0.01 * x', '0.01 * y'],
      ['0.01 * y', '-0.01 * x'],
    ];
    const job = {
      model: { coordinates: ['x', 'y'], mass: [1000, 4000], potential },
      initial: { position: [1, 0], momentum: [6, 8], state: { adiabatic: 1 } },
      timestep: 1e-3,
      until: { time: 1e-3 },
      trajectories: 1,
      observe: ['momentum', 'totalEnergy', 'hops'],
    };
    const point = await runPoint(backend, { ...job, method: { name: 'fssh', rescale, forceBelow: 0.021 } });
    const change = [point.momentum.mean[0] - 6, point.momentum.mean[1] - 8];
    expectClose(
      change.map((part) => part / Math.hypot(...change)),
      direction,
      1e-4,
    );
    expectClose(point.totalEnergy.mean, 0.018 + 0.008 + 0.01, 1e-7);
    expect(
      (await runPoint(backend, { ...job, method: { name: 'fssh', rescale, forceBelow: 0.019 } })).hops.mean,
    ).toBe(0);
  });

  test('energy-based decoherence damps the inactive amplitude at its rate', async () => {
    const { recorded } = await runPoint(backend, {
      model: TWO_LEVELS,
      method: { name: 'fssh', decoherence: 'energy-based' },
      initial: { position: 0, momentum: 1, state: { diabatic: 0 } },
      timestep: 0.01,
      until: { time: 0.5 },
      trajectories: 8,
      record: { trajectories: 8, every: 0.5 },
    });
    const lifetime = (1 + 0.1 / 0.5) / (2 * Math.hypot(0.5, 1));
    for (const { amplitudes, activeState } of recorded) {
      const [before, after] = amplitudes.map((frame) => frame.map((parts) => Math.hypot(...parts)));
      const inactive = 1 - activeState[1];
      expectClose(
        [after[inactive], Math.hypot(...after)],
        [before[inactive] * Math.exp(-0.5 / lifetime), 1],
        rounding(backend),
      );
    }
  });

  test.each([
    ['attempted-hops', 7, true],
    ['accepted-hops', 7, false],
    ['accepted-hops', 15, true],
  ])('decoherence at %s, with momentum %i, collapses: %s', async (decoherence, momentum, collapses) => {
    // At momentum 7 the attempt is frustrated.
    const point = await runPoint(backend, {
      model: 'tully1',
      method: { name: 'fssh', decoherence, thresholds: [0.05, 0.999999] },
      initial: { position: -4, momentum },
      timestep: 4,
      until: { time: 1400 },
      every: 4,
      trajectories: 1,
      observe: ['hops', 'frustratedHops', 'amplitudePopulation', 'adiabaticPopulation'],
    });
    const frame = point.hops.mean.findIndex((hops, n) => hops + point.frustratedHops.mean[n] > 0);
    expect(point.hops.mean[frame]).toBe(Number(momentum === 15));
    const active = point.adiabaticPopulation.mean[frame].indexOf(1);
    expectClose(
      point.amplitudePopulation.mean[frame][active],
      collapses ? 1 : 0.95,
      collapses ? 1e-5 : 0.005,
    );
  });

  test.each(['fssh', { name: 'fssh', integrator: 'exp' }, 'afssh', 'lzbl', 'multistate-mash'])(
    'with %j, the signs of the states change nothing',
    async (method) => {
      // Negating diabatic state 1 turns the signs with which the solver finds the adiabatic ones.
      const potential = THREE_WELLS.potential.map((row, i) =>
        row.map((cell, j) => ((i === 1) !== (j === 1) ? `sign * (${cell})` : cell)),
      );
      const run = (sign) =>
        runPoint(backend, {
          model: { ...THREE_WELLS, parameters: { sign }, potential },
          method,
          initial: { position: [1, 0.5], momentum: [0, 10], width: 0.1, state: { adiabatic: 2 } },
          timestep: 4,
          until: { time: 600 },
          trajectories: 64,
          observe: ['adiabaticPopulation', 'position', 'hops'],
        });
      const [plus, minus] = [await run(1), await run(-1)];
      expect(plus.hops.mean).toBeGreaterThan(0.3);
      // A mapping draws its phases in the solver's basis, so its rows differ but their distribution does not.
      const allowance = ({ error }) =>
        method === 'multistate-mash' ? 4 * Math.SQRT2 * Math.max(...[error].flat()) : rounding(backend);
      for (const name of Object.keys(plus.observables))
        expectClose(minus[name].mean, plus[name].mean, allowance(plus[name]), name);
    },
  );

  test.each([
    'afssh',
    'lzbl',
    'mash',
    { name: 'fssh', integrator: 'exp' },
    { name: 'even-sampling', nodes: 3 },
  ])('with %j, a trivial crossing keeps the diabatic state', async (method) => {
    const { adiabaticPopulation } = await runPoint(backend, {
      model: linearCrossing(0.01, 1e-9),
      method,
      initial: { position: -1.003, momentum: 1e6 },
      timestep: 1,
      until: { time: 200 },
      trajectories: 200,
      observe: ['adiabaticPopulation'],
    });
    // LZBL sees a gap of 6e-5 at its nearest frame, and so stays behind with a chance of 1e-4.
    expectShares(adiabaticPopulation.mean, [1e-4, 1 - 1e-4], 200, 1e-4);
  });
});
