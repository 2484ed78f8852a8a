import fc from 'fast-check';
import { expect, test } from 'vitest';
import { autocorrelationTime, splitRHat } from '#src/tasks/sample/estimates/autocorrelation.js';
import { expectClose } from '../support/physics.js';
import { autoregressive, sample, tauTolerance, TWO_MODES } from '../support/sampling.js';

test.each([0, 0.5, 0.9])('the autocorrelation time of an AR(1) series with φ = %f', (phi) => {
  const tau = (1 + phi) / (1 - phi);
  expectClose(autocorrelationTime(autoregressive(phi, 32, 16000)), tau, tauTolerance(tau, 32, 16000));
});

test('the autocorrelation time does not depend on the units of a series', () => {
  const chains = autoregressive(0.7, 4, 300);
  const property = fc.property(
    fc.integer({ min: -1e6, max: 1e6 }),
    fc.integer({ min: -3, max: 9 }),
    (shift, power) => {
      const scaled = chains.map((chain) => chain.map((x) => shift + x * 10 ** power));
      expectClose(autocorrelationTime(scaled), autocorrelationTime(chains), 1e-5);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('split R-hat has its closed form, and sees a trend that all walkers share', () => {
  // Four halves with variance 2 and means 1, 5, 1, 5: the square root of 1/2 + (16/3)/2.
  expectClose(splitRHat([0, 1].map(() => Float64Array.of(0, 2, 4, 6))), Math.sqrt(19 / 6), 1e-12);
  expectClose(splitRHat(autoregressive(0, 64, 2000)), 1, 0.001);
});

test('walkers in separate modes disagree, and one in a poor mode is stranded', async () => {
  const job = { sampler: { name: 'metropolis', stepSize: 1 }, walkers: 16, warmup: 50, steps: 1000 };
  const split = await sample('cpu', { ...TWO_MODES, ...job, start: [[-10], [10]] });
  expect(split.warnings).toEqual([expect.stringMatching(/split R-hat of .* use tempering/)]);

  const density = { parameters: { x: 0 }, log: 'max(-x^2 / 2, -40 - (x - 30)^2 / 2)' };
  const start = Array.from({ length: 16 }, (_, walker) => [walker === 5 ? 30 : 0]);
  const { chain, warnings } = await sample('cpu', { ...job, density, start, steps: 'converged' });
  expect([chain.stranded, chain.converged]).toEqual([[5], false]);
  expect(chain.steps).toBeLessThan(5000);
  expect(warnings.join()).toMatch(/1 of 16 walkers are stranded.*Walker 5 is at x = [23]\d\./);
});
