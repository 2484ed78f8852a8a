// Inputs at the edge of a method's range. test/long/out-of-range.test.ts has more of each kind.
import { describe, expect, test } from 'vitest';
import { BACKENDS, expectEstimate, runPoint } from '../support/physics.js';
import { sample } from '../support/sampling.js';

describe.each(BACKENDS)('%s', (backend) => {
  // One shader serves all, since parameters are settings. The mass keeps the speed at 0.006.
  const crossing = (parameters, timestep, threshold, position = -1.01) =>
    runPoint(backend, {
      model: {
        coordinates: ['x'],
        mass: 1e9,
        parameters: { level: 0, slope: 0.05, coupling: 5e-4, floor: 0, jump: 0, kink: 0, ...parameters },
        potential: [
          [
            'x < 0 ? level + floor + slope * x - kink * x : level + floor + jump + slope * x + kink * x',
            'coupling',
          ],
          ['coupling', 'min(level - slope * x, level + 9)'],
        ],
      },
      method: { name: 'lzbl', thresholds: [threshold] },
      initial: { position, momentum: 6e6, state: { adiabatic: 1 } },
      timestep,
      until: { time: 400 },
      trajectories: 1,
      observe: ['hops'],
    });

  async function expectProbability(parameters, timestep, position) {
    const exponent = (Math.PI * (parameters.coupling ?? 5e-4) ** 2) / (0.05 * 0.006);
    for (const [factor, hops] of [
      [1.02, 1],
      [0.98, 0],
    ]) {
      const point = await crossing(parameters, timestep, Math.exp(-factor * exponent), position);
      expect([point.hops.mean, point.warnings]).toEqual([hops, []]);
    }
  }

  test.each([-1.01, -1.025, -1.04])(
    'lzbl has the exponent of a crossing narrower than a step, from %s',
    (position) => expectProbability({}, 10, position),
  );

  test('lzbl is not misled by a large constant inside conditions', () =>
    expectProbability({ level: -230, coupling: 0.005 }, 2, -1.01));

  test.each([
    [10, -1e-3, 0.01],
    [1, -1e-3, 0.01],
    [1, 1e-3, -0.01],
  ])(
    'lzbl does not hop at a jump, at a step of %s and a slope of %s, and says so',
    async (timestep, slope, jump) => {
      const { hops, warnings } = await crossing({ slope, jump, floor: 0.03, coupling: 0 }, timestep, 0);
      expect(hops.mean).toBe(0);
      expect(warnings.join()).toMatch('a jump gives no hop');
    },
  );

  test('lzbl warns of a kink', async () => {
    const { warnings } = await crossing({ slope: 0, kink: 0.01, floor: 0.01, coupling: 0 }, 1, 0.999);
    expect(warnings).toEqual([expect.stringContaining('a kink gives false ones')]);
  });

  test('an unwrapped coordinate goes on through the faces of a slanted cell', async () => {
    const { dx, dy, wrapped, warnings } = await runPoint(backend, {
      model: { coordinates: ['x', 'y'], mass: 1, potential: [[0]] },
      cell: {
        vectors: [
          [2, 0],
          [1, 3],
        ],
      },
      method: 'classical',
      initial: { position: [-7, 8], momentum: [1.5, -2.25] },
      timestep: 0.25,
      until: { time: 10 },
      trajectories: 1,
      observe: [
        { name: 'dx', formula: 'unwrapped_x - start_x' },
        { name: 'dy', formula: 'unwrapped_y - start_y' },
        { name: 'wrapped', formula: 'y - start_y' },
        { name: 'phase', formula: 'cos(2 * pi * (y - start_y) / 3)' },
      ],
    });
    expectEstimate({ mean: [dx.mean, dy.mean], error: [0, 0] }, [15, -22.5], 1e-4);
    expect(Math.abs(wrapped.mean)).toBeLessThan(3);
    expect(warnings).toEqual([expect.stringMatching(/^observe\[2\].formula jumps .* unwrapped_y/)]);
  });

  test('a periodic parameter crosses its bounds, and is reported about its peak', async () => {
    const { observables, posterior, warnings } = await sample(backend, {
      density: { parameters: { w: 0.1 }, log: '20 * cos(w)' },
      bounds: { w: [0, '360 deg'] },
      periodic: ['w'],
      walkers: 32,
      warmup: 300,
      observe: [{ name: 's', formula: 'sin(w)' }],
    });
    expectEstimate(observables.s, 0);
    expectEstimate({ mean: posterior.mean, error: posterior.error }, [0]);
    expect(posterior.sd[0]).toBeCloseTo(0.2266, 1);
    expect(warnings).toEqual([]);
  });
});
