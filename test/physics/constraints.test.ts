import { describe, expect, test } from 'vitest';
import { THREE_WELLS } from '../support/models.js';
import { BACKENDS, expectClose, runPoint } from '../support/physics.js';

describe.each(BACKENDS)('%s', (backend) => {
  test('a pendulum has its period', async () => {
    // Released at a right angle, it reaches the bottom after K(1/√2), with the speed √2.
    const { position, velocity } = await runPoint(backend, {
      model: { coordinates: ['x', 'y'], mass: 2, potential: [['2 * y']] },
      method: 'classical',
      constraints: ['x^2 + y^2 - 1'],
      // Off the circle and moving off it: both are projected away.
      initial: { position: [1.1, 0], momentum: [0.5, 0] },
      timestep: 1.8540746773 / 200,
      until: { time: 1.8540746773 },
      trajectories: 1,
      observe: ['position', 'velocity'],
    });
    // Second order: dt² is 9e-5.
    expectClose([position.mean, velocity.mean], [0, -1, -Math.SQRT2, 0], 1e-4);
  });

  test('two coupled constraints hold to their tolerance through hops, and so does the energy', async () => {
    const formulas = ['x^2 + y^2 + z^2 - 2', 'z - 0.3 * x * y - 0.5'];
    const rates = ['x * v_x + y * v_y + z * v_z', 'v_z - 0.3 * (v_x * y + x * v_y)'];
    const sizes = [...formulas, ...rates].map((formula, n) => ({
      name: `off${n}`,
      formula: `abs(${formula})`,
    }));
    const point = await runPoint(backend, {
      model: { ...THREE_WELLS, coordinates: ['x', 'y', 'z'], mass: [1000, 5000, 300] },
      method: 'fssh',
      constraints: { formulas, tolerance: 1e-6 },
      initial: { position: [1, 0.7, 0.7], momentum: [-8, 30, 0], state: { adiabatic: 2 } },
      timestep: 2,
      until: { time: 1000 },
      every: 100,
      trajectories: 40,
      observe: ['hops', 'totalEnergy', ...sizes],
    });
    expect(point.hops.mean.at(-1)).toBeGreaterThan(0.5);
    expect(point.warnings).toEqual([]);
    // The velocities are about 0.01.
    sizes.forEach(({ name }, n) => expect(Math.max(...point[name].mean)).toBeLessThan(n < 2 ? 1e-6 : 1e-8));
    expectClose(point.totalEnergy.mean.at(-1), point.totalEnergy.mean[0], 2e-5);
  });

  test('a constraint that cannot be met fails the trajectory', async () => {
    const point = await runPoint(backend, {
      model: { coordinates: ['x', 'y'], mass: 2, potential: [['2 * y']] },
      method: 'classical',
      constraints: ['x^2 + y^2 - 1'],
      // One step leaves the circle too far behind to return to along the old normal.
      initial: { position: [1, 0], momentum: [0, 10] },
      timestep: 1,
      until: { time: 3 },
      trajectories: 1,
      observe: ['position', 'velocity'],
    });
    expect(point.trajectories.failed).toBe(1);
    expect(point.warnings[0]).toContain('constraints cannot be met');
  });
});
