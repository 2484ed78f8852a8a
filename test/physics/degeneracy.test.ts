import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { BACKENDS, expectClose, runPoint } from '../support/physics.js';

const bump = '0.01 * exp(-x^2)';

/** The lower state has a well and the upper one a barrier that this momentum cannot pass. They merge far out. */
function merging(position, box) {
  return {
    model: {
      coordinates: ['x'],
      mass: 2000,
      potential: [
        [0, bump],
        [bump, 0],
      ],
    },
    method: 'fssh',
    initial: { position, momentum: 5 },
    timestep: 10,
    until: { outside: [-box, box] },
    trajectories: 4,
  };
}

test('webgpu refuses a start whose states f32 cannot tell apart, and auto takes the reference', async () => {
  await expect(run(merging(-10, 3), { backend: 'webgpu' })).rejects.toThrow(
    /In f32, adiabatic state 0 is degenerate/,
  );
  const { backend, points, warnings } = await run({ ...merging(-10, 3), trajectories: 5000 });
  expect([backend.kind, points[0].observables.transmitted.mean]).toEqual(['cpu', [1, 0]]);
  expect(warnings).toEqual([expect.stringContaining('degenerate')]);
});

describe.each(BACKENDS)('%s', (backend) => {
  test('a start on degenerate states is a warning', async () => {
    const { warnings } = await runPoint(backend, merging(-30, 3));
    expect(warnings).toEqual([expect.stringMatching(/degenerate with another for 100% .*arbitrary/)]);
  });

  test('an end on degenerate states is a warning, and the norm survives the vanishing gap', async () => {
    const job = { ...merging(-3, 30), observe: ['scattering', 'amplitudePopulation'] };
    const { transmitted, amplitudePopulation, warnings } = await runPoint(backend, job);
    expectClose([transmitted.mean, amplitudePopulation.mean], [1, 0, 1, 0], 1e-6);
    expect(warnings).toEqual([
      expect.stringMatching(/^100% of the population ends on states that are degenerate/),
    ]);
  });

  test('an uncoupled copy of a model leaves the sums over its pairs of states as they were', async () => {
    const [a, c] = ['0.01 * tanh(x)', '0.005 * exp(-x^2)'];
    const job = {
      ...merging(-8, 8),
      method: 'ehrenfest',
      initial: { position: -9, momentum: 20 },
      timestep: 2,
    };
    const solve = (potential) => runPoint(backend, { ...job, model: { ...job.model, potential } });
    const single = await solve([
      [a, c],
      [c, `-${a}`],
    ]);
    const doubled = await solve([
      [a, 0, 0, c],
      [0, a, `-${c}`, 0],
      [0, `-${c}`, `-${a}`, 0],
      [c, 0, 0, `-${a}`],
    ]);
    const [p0, p1, p2, p3] = doubled.transmitted.mean;
    expectClose([p0 + p1, p2 + p3], single.transmitted.mean, 1e-4);
    expect(doubled.warnings).toContainEqual(expect.stringContaining('Only the sum'));
  });
});
