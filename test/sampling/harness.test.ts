import { describe, expect, test } from 'vitest';
import { sampleConfigurations } from '#src/tasks/sample/task.js';
import { BACKENDS, expectClose } from '../support/physics.js';
import { expectEstimate, knownDensity, RING, sample, SAMPLERS, TWO_MODES } from '../support/sampling.js';

const STEPS = { metropolis: 2600, hmc: 250, stretch: 3000, 'differential-evolution': 1200 };

describe.each(BACKENDS)('%s', (backend) => {
  // The constant is far too large for f32 to hold beside the rest.
  test.each(SAMPLERS)('%s samples a correlated normal and a gamma distribution', async (sampler) => {
    const job = { ...knownDensity({ level: 1e9 }), sampler, warmup: 300, steps: STEPS[sampler] };
    const { posterior, observables, chain, warnings, backend: used } = await sample(backend, job);
    // The force 2/c throws off a trajectory that comes too near the bound.
    const expected = sampler === 'hmc' ? [expect.stringContaining('trajectories diverged')] : [];
    expect([used.kind, warnings, chain.converged]).toEqual([backend, expected, true]);
    const samples = Math.min(...posterior.effectiveSamples);
    expect(samples).toBeGreaterThan(5000);
    const within = (spread) => (4 * spread) / Math.sqrt(samples);
    const sds = [1, Math.sqrt(1.25), Math.sqrt(3)];
    [1, 1, 3].forEach((mean, k) => {
      expectEstimate(
        { mean: posterior.mean[k], error: posterior.error[k] },
        mean,
        within(sds[k]) / 2,
        `mean ${k}`,
      );
      // The standard deviation of a gamma(3) sample has a relative error of 1/√n, and that of a normal one less.
      expectClose(posterior.sd[k], sds[k], within(sds[k]), `sd ${k}`);
    });
    expectClose(posterior.correlation[0][1], 1 / sds[1], within(0.2), 'correlation');
    expectClose(posterior.quantiles[84][0], 1.99446, within(1.52), 'quantile');
    expectClose(posterior.mode, [1, 1, 2], 1e-3, 'mode');
    expectEstimate(observables.product, 1, 0.03, 'covariance');
    expectEstimate(observables.tail, 0.158655, 0.01, 'tail');
    if (sampler === 'metropolis') expectClose(chain.acceptance, 0.35, 0.02, 'acceptance');
    if (sampler === 'hmc') expectClose(chain.acceptance, 0.8, 0.03, 'acceptance');
  });

  test('tempering recovers the weights of two separated modes', async () => {
    const job = { ...TWO_MODES, tempering: { replicas: 5, hottest: 200 }, warmup: 300, steps: 800 };
    const { observables, chain } = await sample(backend, { ...job, sampler: 'metropolis' });
    expectEstimate(observables.right, 0.3, 0.012);
    expect(chain.swapAcceptance).toHaveLength(4);
  });
});

test.each([
  ...SAMPLERS.map((sampler) => [sampler, { ...knownDensity(), sampler }]),
  ['single-atom moves of polymers in a cell', { ...RING, steps: 8 }],
  // Few steps, since trajectories over the top of the cosine multiply a rounding error.
  ['hmc on polymers in a cell', { ...RING, sampler: 'hmc', steps: 2, thin: 2 }],
])('webgpu: the steps of %s are those of the reference', async (_, given) => {
  const job = { steps: 8, thin: 4, ...given, walkers: 128, warmup: 0, seed: 1 };
  const [single, double] = [
    await sampleConfigurations(job, 128, { backend: 'webgpu' }),
    await sampleConfigurations(job, 128, { backend: 'cpu' }),
  ];
  // A test within rounding of its threshold may go the other way, and take a walker elsewhere.
  const apart = single.positions.filter((x, at) => !(Math.abs(x - double.positions[at]) < 1e-3));
  expect(apart.length).toBeLessThanOrEqual((2 / 128) * single.positions.length);
});

test('a function is sampled on the reference, with or without gradients', async () => {
  const density = {
    parameters: { rate: 1 },
    log: ({ rate }) => (rate > 0 ? 2 * Math.log(rate) - rate : -Infinity),
  };
  for (const sampler of ['stretch', 'hmc']) {
    const { posterior, backend } = await sample('auto', {
      density,
      sampler,
      walkers: 32,
      warmup: 200,
      steps: 1000,
    });
    expect(backend.kind).toBe('cpu');
    expectEstimate({ mean: posterior.mean[0], error: posterior.error[0] }, 3, 0.1);
  }
  await expect(sample('webgpu', { density })).rejects.toThrow(/only the reference can call/);
});

test.each(BACKENDS)('%s: an undefined density names the walker and its position', async (backend) => {
  const job = { ...knownDensity(), bounds: { c: [-5, null] }, sampler: 'stretch', warmup: 100, steps: 100 };
  await expect(sample(backend, job)).rejects.toThrow(
    /^walker \d+ tried a = .*, c = -[\d.e-]+, where the log-density is NaN/,
  );
});

test.each([
  ['is narrower than f32', { centre: 1e6, width: 0.01 }, /cannot resolve/],
  ['cancels in f32', { shape: 1e6 }, /off by/],
])('webgpu: a density that %s moves to the reference', async (_, constants, reason) => {
  const { centre = 1, width = 1, shape = 3 } = constants;
  const job = { ...knownDensity(constants), start: [centre, centre, shape], warmup: 200, steps: 600 };
  const { backend, warnings, posterior } = await sample('webgpu', {
    ...job,
    sampler: 'differential-evolution',
  });
  expect(backend.kind).toBe('cpu');
  expect(warnings[0]).toMatch(reason);
  expectClose(posterior.sd[0], width, (4 * width) / Math.sqrt(2 * posterior.effectiveSamples[0]));
});
