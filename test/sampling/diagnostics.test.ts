import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { autocorrelationTime, splitRHat } from '#src/sampling/autocorrelation.js';
import { diagnose } from '#src/sampling/diagnostics.js';
import { ChainRecord } from '#src/sampling/record.js';
import { expectClose } from '../support/physics.js';
import { expectEstimate, knownDensity, sample, TWO_MODES } from '../support/sampling.js';

/** Stationary series of unit variance, with x' = φ x + noise. Their τ is (1 + φ)/(1 − φ). */
function autoregressive(phi, walkers, frames) {
  const random = seedrandom('1');
  const noise = () => Math.sqrt(12) * (random() - 0.5);
  return Array.from({ length: walkers }, () => {
    let x = noise();
    return new Float64Array(frames).map(() => (x = phi * x + Math.sqrt(1 - phi ** 2) * noise()));
  });
}

/** Sokal's variance of the estimate, and the bias from taking each walker's own mean away. */
function tauTolerance(tau, walkers, frames) {
  const lags = 10 * tau + 1;
  return tau * (4 * Math.sqrt((2 * lags) / (walkers * frames)) + lags / frames);
}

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

test.each([
  ['walkers', 0.5, 1024, 1500, { walkerStride: 4, spacing: 1, first: 0 }],
  ['frames of a slow chain', 0.95, 32, 20_000, { walkerStride: 1, spacing: 2, first: 0 }],
  ['the older half of a fast chain', 0.3, 32, 20_000, { walkerStride: 1, spacing: 1, first: 7944 }],
])('a full history drops %s, and the estimates hold', (_, phi, walkers, frames, state) => {
  const chains = autoregressive(phi, walkers, frames);
  const record = new ChainRecord(4, walkers, 0);
  const zeros = new Float64Array(walkers);
  for (let t = 0; t < frames; t++) record.add([zeros.map((_, w) => chains[w][t]), zeros, zeros, zeros]);
  expect(record.history.state).toEqual(state);
  const [found] = diagnose(record, [{ kind: 'parameter', name: 'x' }], 1);
  const tau = (1 + phi) / (1 - phi);
  expectClose(found.tau, tau, tauTolerance(tau, record.history.walkers, frames - state.first));
  const error = Math.sqrt(tau / (walkers * frames));
  expectClose(found.error, error, 4 * error * Math.sqrt(0.5 / walkers));
  expectEstimate(found, 0, 2 * error);
});

const NORMAL = { density: { parameters: { x: 0 }, log: '-x^2 / 2' }, walkers: 32, warmup: 100 };

test('a chain that is too short says how many steps it needs, and so many are enough', async () => {
  const job = { ...NORMAL, sampler: { name: 'metropolis', stepSize: 0.5 } };
  const short = await sample('cpu', { ...job, steps: 200 });
  expect(short.chain.converged).toBe(false);
  expect(short.warnings[0]).toContain(
    `At least ${short.chain.stepsNeeded.toLocaleString('en-US')} steps are needed`,
  );
  const enough = await sample('cpu', { ...job, steps: 4000 });
  expect(enough.warnings).toEqual([]);
  expectClose(Math.log(short.chain.stepsNeeded / enough.chain.stepsNeeded), 0, Math.log(2));
});

test('a run until convergence reaches its effective samples, or says that it has not', async () => {
  const job = { ...NORMAL, sampler: 'metropolis' };
  const { chain, posterior } = await sample('cpu', { ...job, steps: { effectiveSamples: 10_000 } });
  expect(chain.converged).toBe(true);
  expectClose(posterior.effectiveSamples[0], 12_500, 2500);
  const capped = await sample('cpu', { ...job, steps: { max: 300 } });
  expect([capped.chain.steps, capped.chain.converged]).toEqual([300, false]);
  expect(capped.warnings[0]).toMatch(/too short/);
});

test('a warm-up that is too short is reported, or lengthened in a run until convergence', async () => {
  const job = { ...NORMAL, start: 12, warmup: 0, walkers: 128, sampler: { name: 'metropolis', stepSize: 2 } };
  expect((await sample('cpu', { ...job, steps: 1000 })).warnings.join()).toMatch(/warm-up was too short/);
  const { chain, posterior, warnings } = await sample('cpu', job);
  expect(warnings).toEqual([]);
  expect(chain.warmup).toBeGreaterThan(0);
  expectEstimate({ mean: posterior.mean[0], error: posterior.error[0] }, 0, 0.02);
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

test.each(['webgpu', 'cpu'])(
  '%s: an undefined density names the walker and its position',
  async (backend) => {
    const job = { ...knownDensity(), bounds: {}, sampler: 'stretch', warmup: 100, steps: 100 };
    await expect(sample(backend, job)).rejects.toThrow(
      /^walker \d+ tried a = .*, c = -[\d.e-]+, where the log-density is NaN/,
    );
  },
);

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
