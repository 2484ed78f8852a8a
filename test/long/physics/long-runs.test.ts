// 200,000 steps: three times llvmpipe's budget of loop iterations, and increments far below the precision of f32.
import { describe, expect, test } from 'vitest';
import {
  BACKENDS,
  expectClose,
  expectShares,
  referenceCases,
  runPoint,
  sampleSize,
} from '../../support/physics.js';

const STEPS = 200_000;

describe.each(BACKENDS)('%s', (backend) => {
  test('a harmonic oscillator keeps its phase', async () => {
    const timestep = 0.01;
    const point = await runPoint(backend, {
      model: { coordinates: ['x'], mass: 1, potential: [['x^2 / 2']] },
      method: 'fssh',
      initial: { position: 1 },
      timestep,
      until: { time: STEPS * timestep },
      trajectories: 3,
      observe: ['position'],
    });
    expect(point.steps).toBe(3 * STEPS);
    // Verlet's exact solution. Rounding the step to f32 shifts the phase by up to 2000 · 6e-8.
    expectClose(point.position.mean, Math.cos(STEPS * 2 * Math.asin(timestep / 2)), 2e-4);
  });

  test('a slow drift far from the origin is not rounded away', async () => {
    const { position, momentum } = await runPoint(backend, {
      model: { coordinates: ['x', 'y'], mass: 1e6, potential: [['-1e-4 * y']] },
      method: 'ehrenfest',
      initial: { position: [1000, 0], momentum: [10, 1e4] },
      timestep: 1,
      until: { time: STEPS },
      trajectories: 1,
      observe: ['position', 'momentum'],
    });
    // One unit in the last place of each.
    expectClose(position.mean[0], 1002, 1e-4);
    expectClose(momentum.mean[1], 1e4 + 20, 1e-3);
  });

  test('Ehrenfest on Tully 2 ends where DOP853 does', async () => {
    const { x0, p0, final } = referenceCases('ehrenfest-dop853').find(
      (one) => one.model === 'tully2' && one.p0 === 30,
    );
    const point = await runPoint(backend, {
      model: 'tully2',
      method: 'ehrenfest',
      initial: { position: x0, momentum: p0 },
      timestep: final.t / STEPS,
      until: { time: final.t },
      trajectories: 1,
      observe: ['adiabaticPopulation', 'position'],
    });
    expect(point.steps).toBe(STEPS);
    // Rounding errors add up as a random walk: 6e-8 · √(6 roundings · 200,000 steps) is 7e-5.
    expectClose(point.adiabaticPopulation.mean, final.populations, 1e-4);
    expectClose(point.position.mean, final.x, 1e-3);
    expect(point.warnings).toEqual([]);
  });

  test.each(['tully1', 'superexchange'])('FSSH on %s keeps its probabilities', async (name) => {
    const { x0, p0, bounds, transmitted } = referenceCases('fssh-scattering').find(
      (one) => one.model === name && one.p0 === 10,
    );
    const trajectories = sampleSize(backend, name === 'tully1' ? 2500 : 800);
    const point = await runPoint(backend, {
      model: name,
      method: 'fssh',
      initial: { position: x0, momentum: p0 },
      timestep: 0.015,
      until: { outside: bounds },
      trajectories,
    });
    expect(point.steps).toBeGreaterThan(0.99 * STEPS * trajectories);
    expectShares(point.transmitted.mean, transmitted, trajectories, 0.002);
    expect(point.warnings).toEqual([]);
  });
});
