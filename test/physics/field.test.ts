import { describe, expect, test } from 'vitest';
import { BACKENDS, expectClose, expectEstimate, rounding, runPoint, sampleSize } from '../support/physics.js';

const [GAP, STRENGTH] = [1, 0.01];

describe.each(BACKENDS)('%s', (backend) => {
  test.each(['ehrenfest', 'fssh', { name: 'fssh', integrator: 'rk4', substeps: 1 }])(
    'a resonant field makes %j flop, and leaves the velocity alone',
    async (method) => {
      const point = await runPoint(backend, {
        model: {
          coordinates: ['x'],
          mass: 1,
          potential: [
            [0, 0],
            [0, GAP],
          ],
        },
        method,
        field: {
          formula: 'strength * cos(t)',
          parameters: { strength: STRENGTH },
          dipole: [
            [0, 2],
            [2, 0],
          ],
        },
        // Far too slow to pay for a hop.
        initial: { position: 0, momentum: 0.1 },
        timestep: 0.125,
        until: { time: 300 },
        every: 50,
        trajectories: sampleSize(backend, 2500),
        observe: ['adiabaticPopulation', 'momentum'],
      });
      const upper = point.time.map((t) => Math.sin(STRENGTH * t) ** 2);
      // The counter-rotating part of the field adds a ripple of μ ε / 2ω.
      expectEstimate(
        point.adiabaticPopulation,
        upper.map((p) => [1 - p, p]),
        STRENGTH / GAP + 4 / point.trajectories.started,
      );
      expectClose(point.momentum.mean.at(-1), 0.1, rounding(backend));
      expect(point.warnings).toEqual([]);
    },
  );

  test('a field that has no value fails the trajectory', async () => {
    const point = await runPoint(backend, {
      model: 'tully1',
      method: 'ehrenfest',
      field: {
        formula: 'sqrt(5 - t)',
        dipole: [
          [0, 1],
          [1, 0],
        ],
      },
      initial: { position: -1 },
      timestep: 1,
      until: { time: 10 },
      trajectories: 1,
    });
    expect(point.trajectories.failed).toBe(1);
  });
});
