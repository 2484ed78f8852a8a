import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { sampleVariance } from '#src/tasks/sample/estimates/autocorrelation.js';
import { BACKENDS, expectClose } from '../support/physics.js';
import {
  beadVariance,
  expectEstimate,
  harmonicPolymer,
  knownDensity,
  sample,
  SAMPLERS,
  TWO_MODES,
} from '../support/sampling.js';

/** Its start is 50 and 18 standard deviations from the mode. */
const UNEVEN = {
  parameters: { a: 0.05, b: 30_000 },
  log: '-(a / 0.001)^2 / 2 - sqrt(1 + (b / 1000)^2)',
};

test.each([
  [{ name: 'metropolis', stepSize: 1 }, 2400, 24],
  [{ name: 'hmc', stepSize: 0.25 }, 210, 3],
  ['stretch', 3200, 32],
  ['differential-evolution', 1200, 16],
])('webgpu: the errors of %j match the scatter between seeds', async (sampler, steps, thin) => {
  const seeds = 20;
  const scores = [];
  for (let seed = 0; seed < seeds; seed++) {
    const { posterior } = await sample('webgpu', {
      ...knownDensity(),
      sampler,
      warmup: 100,
      start: [1, 1, 3],
      steps,
      thin,
      seed,
    });
    // a and c are independent.
    scores.push((posterior.mean[0] - 1) / posterior.error[0], (posterior.mean[2] - 3) / posterior.error[2]);
  }
  expectClose(Math.sqrt(sampleVariance(scores)), 1, 3 / Math.sqrt(2 * scores.length), 'scatter over error');
  expectClose(
    scores.reduce((a, b) => a + b) / scores.length,
    0,
    4 / Math.sqrt(scores.length),
    'bias over error',
  );
});

test('a few walkers that a short warm-up leaves far away do not pass for a wide distribution', async () => {
  const { posterior, chain } = await sample('cpu', {
    density: UNEVEN,
    sampler: 'metropolis',
    walkers: 64,
    warmup: 100,
  });
  expect(chain.converged).toBe(true);
  expectClose(posterior.sd[1], 1643.01, (4 * 1643) / Math.sqrt(posterior.effectiveSamples[1] / 2));
});

describe.each(BACKENDS)('%s', (backend) => {
  test.each(SAMPLERS.filter((name) => name !== 'metropolis'))(
    'tempering with %s recovers the weights of two separated modes',
    async (sampler) => {
      const job = {
        ...TWO_MODES,
        tempering: { replicas: 4, hottest: 200 },
        warmup: 300,
        steps: sampler === 'hmc' ? 300 : 600,
      };
      const { observables, chain } = await sample(backend, { ...job, sampler, thin: 4 });
      expectEstimate(observables.right, 0.3, 0.025);
      expect(chain.swapAcceptance).toHaveLength(3);
    },
  );

  test.each([
    ['stretch', 3, {}],
    ['differential-evolution', 2, {}],
    ['metropolis', 5, { tempering: { replicas: 2, hottest: 3 } }],
  ])('%s samples a polymer of %i beads', async (sampler, beads, more) => {
    const observe = ['kineticEnergy', { name: 'x2', formula: 'x^2' }];
    const { observables } = await sample(backend, {
      ...harmonicPolymer(beads),
      ...more,
      sampler,
      observe,
      warmup: 200,
      steps: 1200,
      thin: 8,
    });
    expectEstimate(observables.x2, beadVariance(beads, 8), 0.008);
    expectEstimate(observables.kineticEnergy, beadVariance(beads, 8) / 2, 0.004);
  });

  test.each([2, 3])('hmc follows the force of an excited state among %i', async (states) => {
    // A rotation of diag(x², 3 x² + 2, 5 x² + 4) by a fixed angle in the plane of the first two.
    const matrix = [
      ['0.64 * x^2 + 0.36 * (3 * x^2 + 2)', '0.48 * (2 * x^2 + 2)', 0],
      ['0.48 * (2 * x^2 + 2)', '0.36 * x^2 + 0.64 * (3 * x^2 + 2)', 0],
      [0, 0, '5 * x^2 + 4'],
    ];
    const potential = matrix.slice(0, states).map((row) => row.slice(0, states));
    const { observables, posterior, chain } = await sample(backend, {
      ...{
        model: { coordinates: ['x'], mass: 1, potential },
        temperature: '1 hartree',
        state: { adiabatic: 1 },
      },
      ...{ sampler: { name: 'hmc', stepSize: 0.1, leapfrogSteps: 6 }, walkers: 64, warmup: 20, steps: 120 },
    });
    expectEstimate(observables.potentialEnergy, 2.5, 0.02);
    expectClose(posterior.sd[0], Math.sqrt(1 / 6), 4 * Math.sqrt(1 / 6 / (2 * 64 * 60)));
    // The energy error is about (εω)²/8, so a wrong force would show here.
    expect(chain.acceptance).toBeGreaterThan(0.99);
  });

  test.each(['metropolis', 'hmc'])(
    '%s finds scales that are a million apart, from far away',
    async (sampler) => {
      const { posterior, chain, warnings } = await sample(backend, {
        density: UNEVEN,
        sampler,
        walkers: 64,
        warmup: 500,
        steps: sampler === 'hmc' ? 300 : 1000,
      });
      expect(warnings).toEqual([]);
      // 1000 √(K₂(1)/K₁(1))
      const sd = [0.001, 1643.01];
      sd.forEach((size, k) =>
        expectClose(posterior.sd[k], size, (4 * size) / Math.sqrt(posterior.effectiveSamples[k] / 2)),
      );
      expectClose(Math.log(chain.stepSize[1] / chain.stepSize[0]), Math.log(sd[1] / sd[0]), 0.2);
    },
  );

  test('Gaussian moves and hmc wrap an atom into a skewed cell, and hmc bounces off bounds', async () => {
    for (const sampler of ['metropolis', 'hmc']) {
      const { observables, posterior, warnings } = await sample(backend, {
        // u = x − y/2 is periodic with 2, and y with 2.
        model: { coordinates: ['x', 'y', 'z'], mass: 1, potential: [['cos(pi * (x - y / 2)) + z']] },
        ...{ temperature: '1 hartree', atoms: ['H'], bounds: { z: [0, 1] }, start: [1, 0.5, 0.5] },
        cell: {
          vectors: [
            [2, 0, 0],
            [1, 2, 0],
            [0, 0, 9],
          ],
          periodic: [true, true, false],
        },
        observe: [
          'potentialEnergy',
          { name: 'inside', formula: 'y >= 0 and y <= 2 and abs(x - y / 2 - 1) < 1.0001' },
        ],
        ...{ sampler, walkers: 64, warmup: 200, steps: sampler === 'hmc' ? 400 : 1000, thin: 2 },
      });
      expect([warnings, observables.inside.mean]).toEqual([[], 1]);
      expectEstimate(observables.potentialEnergy, -0.44639 + 1 - 1 / (Math.E - 1), 0.015);
      expectEstimate({ mean: posterior.mean[1], error: posterior.error[1] }, 1, 0.02);
    }
  });
});

test('webgpu: an observed formula that f32 spoils moves a sweep on to the reference, which says what stays', async () => {
  const { backend, warnings, points } = await run(
    {
      task: 'sample',
      density: { parameters: { a: 0 }, constants: { centre: 0 }, log: '-(a - centre)^2 / 2' },
      observe: [{ name: 'one', formula: '(a + 1)^2 - a^2 - 2 * a + sin(a) / 10' }],
      sweep: { 'density.constants.centre': [0, 3000] },
      ...{ walkers: 32, warmup: 300, steps: 20, seed: 1 },
    },
    { backend: 'webgpu' },
  );
  expect(backend.kind).toBe('cpu');
  expect(warnings[0]).toMatch(/In f32, one is off by .* first point passed the checks .* stays in f32/);
  expectClose(points[1].observables.one.mean, 1, 0.1);
});
