import { describe, expect, test } from 'vitest';
import { landauZener } from '#fallback/dynamics/methods/parts/gap-minimum.js';
import { linearCrossing } from '../support/models.js';
import {
  BACKENDS,
  expectClose,
  expectShares,
  referenceCases,
  runPoint,
  sampleSize,
} from '../support/physics.js';

const CASES = referenceCases('lzbl-probabilities').map(({ time_step_fs, gaps_hartree, probability }) => ({
  timestep: time_step_fs / 0.02418884326586,
  gaps: gaps_hartree,
  probability,
}));

test.each(CASES)("the probability for $gaps is MLatom's", ({ timestep, gaps, probability }) => {
  expectClose(landauZener(gaps, timestep) / probability, 1, 1e-9);
});

describe.each(BACKENDS)('%s', (backend) => {
  test.each(CASES)(
    'trajectories through $gaps hop with that probability',
    async ({ timestep, gaps, probability }) => {
      const trajectories = sampleSize(backend, 100_000);
      const { hops } = await runPoint(backend, {
        model: {
          coordinates: ['x'],
          mass: 1e12,
          parameters: { least: gaps[1], fall: gaps[0] - gaps[1], rise: gaps[2] - gaps[1] },
          potential: [
            [0, 0],
            [0, 'least + (x < 0 ? -fall * x : rise * x)'],
          ],
        },
        method: 'lzbl',
        initial: { position: -2, momentum: 1e12 / timestep, state: { adiabatic: 1 } },
        timestep,
        until: { time: 5 * timestep },
        trajectories,
        observe: ['hops'],
      });
      expectShares([hops.mean], [probability], trajectories, 1 / trajectories);
    },
  );

  // At the shorter step, f32 cannot resolve the gap's second difference.
  test.each([1, 0.004])(
    'a linear crossing follows the Landau-Zener formula at a step of %s',
    async (timestep) => {
      const trajectories = sampleSize(backend, 10_000);
      const { adiabaticPopulation } = await runPoint(backend, {
        model: linearCrossing(0.01, 0.004),
        method: 'lzbl',
        initial: { position: -0.03, momentum: 1e6, state: { adiabatic: 1 } },
        timestep,
        until: { time: 6 },
        trajectories,
        observe: ['adiabaticPopulation'],
      });
      const crossed = Math.exp((-Math.PI * 0.004 ** 2) / (0.01 * 0.01));
      expectShares(adiabaticPopulation.mean, [crossed, 1 - crossed], trajectories);
    },
  );

  test('a crossing far above the ground state, and far below another, follows it too', async () => {
    const trajectories = sampleSize(backend, 100_000);
    const potential = [
      [0, 0, 0, 0],
      [0, '0.3 + 0.001 * x', 2e-4, 0],
      [0, 2e-4, '0.3 - 0.001 * x', 0],
      [0, 0, 0, 5],
    ];
    const { hops } = await runPoint(backend, {
      model: { coordinates: ['x'], mass: 1e10, potential },
      method: 'lzbl',
      initial: { position: -0.4, momentum: 2e6, width: 0.003, state: { adiabatic: 2 } },
      timestep: 40,
      until: { time: 4000 },
      trajectories,
      observe: ['hops'],
    });
    expectShares([hops.mean], [Math.exp((-Math.PI * 2e-4 ** 2) / (0.001 * 2e-4))], trajectories);
  });

  test('rounding in a small, steady gap causes no hop', async () => {
    // The states turn, but their gap is 2e-4 everywhere.
    const potential = [
      ['1e-4 * cos(x)', '1e-4 * sin(x)'],
      ['1e-4 * sin(x)', '-1e-4 * cos(x)'],
    ];
    const { hops } = await runPoint(backend, {
      model: { coordinates: ['x'], mass: 2000, potential },
      method: 'lzbl',
      initial: { position: 0, momentum: 20, width: 1, state: { adiabatic: 1 } },
      timestep: 1,
      until: { time: 1000 },
      trajectories: 100,
      observe: ['hops'],
    });
    expect(hops.mean).toBe(0);
  });

  test('an upward hop needs its share of the kinetic energy, and conserves the total', async () => {
    const job = {
      model: { ...linearCrossing(0.01, 0.001), mass: 100 },
      initial: { position: -0.5, momentum: 2 },
      timestep: 0.5,
      until: { time: 50 },
      trajectories: 100,
      observe: ['hops', 'totalEnergy'],
    };
    const free = await runPoint(backend, { ...job, method: 'lzbl' });
    expect(free.hops.mean).toBeGreaterThan(0.9);
    expectClose([free.totalEnergy.mean, free.totalEnergy.spread], [0.02 - Math.hypot(0.005, 0.001), 0], 1e-5);
    // The kinetic energy at the crossing is 8 gaps.
    expect((await runPoint(backend, { ...job, method: { name: 'lzbl', kineticDivisor: 9 } })).hops.mean).toBe(
      0,
    );
    expect((await runPoint(backend, { ...job, method: { name: 'lzbl', upward: false } })).hops.mean).toBe(0);
  });
});
