// The replay has true momenta and masses, where the library scales its steps.
import { describe, expect, test } from 'vitest';
import { BACKENDS, expectClose, expectShares, rounding } from '../support/physics.js';
import {
  expectReplayed,
  mean,
  normalAcceptance,
  oneStepAtEquilibrium,
  passes,
  replay,
  runChain,
  SKEWED,
  spreadStarts,
  STANDARD_NORMAL,
  sum,
} from './sampling-support.js';

const { keys, logDensity, gradient, lower, upper } = SKEWED;
const name = 'hmc';
const LEAPFROG_STEPS = 10;

/** A step of s_k in parameter k is a step of 1 with the mass 1/s_k². `errors` gets the ΔH of each trajectory. */
const trajectory =
  (steps, jitter, errors = []) =>
  (start, { toAccept, normal, spare: [, toJitter] }) => {
    const mass = steps.map((step) => step ** -2);
    const dt = 1 - jitter + 2 * jitter * toJitter;
    const [x, p] = [[...start], mass.map((m, k) => Math.sqrt(m) * normal(k))];
    const hamiltonian = () => sum(p.map((value, k) => value ** 2 / (2 * mass[k]))) - logDensity(x);
    const halfKick = () => gradient(x).forEach((force, k) => (p[k] += (dt / 2) * force));
    const before = hamiltonian();
    for (let n = 0; n < LEAPFROG_STEPS; n++) {
      halfKick();
      p.forEach((value, k) => (x[k] += (dt * value) / mass[k]));
      if (x[2] < lower) [x[2], p[2]] = [2 * lower - x[2], -p[2]];
      else if (x[2] > upper) [x[2], p[2]] = [2 * upper - x[2], -p[2]];
      halfKick();
    }
    errors.push(hamiltonian() - before);
    return passes(toAccept, -errors.at(-1)) ? x : start;
  };

describe.each(BACKENDS)('%s: Hamiltonian Monte Carlo', (backend) => {
  const job = { ...keys, ...spreadStarts(48), steps: 2 };

  test.each([
    [{}, 0.5],
    [{ jitter: 0.2 }, 0.2],
  ])('with %j, takes leapfrog steps within ±%d of the mean, mirrored at bounds', async (options, jitter) => {
    const point = await runChain(backend, { ...job, sampler: { name, stepSize: 0.3, ...options } });
    const errors = [];
    expectReplayed(point, replay(job, trajectory([0.3, 0.3, 0.3], jitter, errors)));
    const factor = mean(errors.map((error) => Math.exp(-error)));
    expectClose(point.chain.boltzmannFactor.mean, factor, rounding(backend), 'exp(−ΔH)');
  });

  test('uses the steps that it reports as a diagonal metric', async () => {
    const point = await runChain(backend, { ...job, sampler: name });
    expect(new Set(point.chain.stepSize).size).toBe(3);
    expectReplayed(point, replay(job, trajectory(point.chain.stepSize, 0.5)));
  });

  test('tunes the metric to the standard deviations, and not to the curvature', async () => {
    const { chain } = await runChain(backend, {
      ...keys,
      sampler: name,
      walkers: 128,
      warmup: 100,
      steps: 1,
    });
    // The last metric comes from 25 rounds. Each deviation has a relative error of 1/√(2n), taking half as independent.
    const error = Math.SQRT2 / Math.sqrt(128 * 25);
    expectClose(Math.log(chain.stepSize[1] / chain.stepSize[0]), Math.log(2.5), 4 * error);
  });

  test('has the known acceptance on a normal density', async () => {
    const step = 1.5;
    const turn = LEAPFROG_STEPS * Math.acos(1 - step ** 2 / 2);
    const rise = (Math.sin(turn) ** 2 * step ** 4) / (8 * (4 - step ** 2));
    const job = { ...oneStepAtEquilibrium(4000), sampler: { name, stepSize: step, jitter: 0 } };
    const { chain } = await runChain(backend, job);
    expectShares([chain.acceptance], [normalAcceptance(rise)], job.walkers);
  });

  test('counts a rise of 1000 as a divergence, if the step was no longer than the mean', async () => {
    // Just past the limit of stability, 2, so that the rises lie on both sides of 1000.
    const [step, jitter] = [2.02, 0.01];
    const unstable = { ...job, ...STANDARD_NORMAL.keys, bounds: { c: [-1e6, 1e6] }, steps: 1 };
    let divergences = 0;
    replay(unstable, (start, { normal, spare: [, toJitter] }) => {
      const dt = step * (1 - jitter + 2 * jitter * toJitter);
      const rises = start.map((first, k) => {
        let [x, p] = [first, normal(k)];
        for (let n = 0; n < LEAPFROG_STEPS; n++) {
          const next = x + dt * p - (dt ** 2 * x) / 2;
          [x, p] = [next, p - (dt * (x + next)) / 2];
        }
        return (x ** 2 + p ** 2 - first ** 2 - normal(k) ** 2) / 2;
      });
      if (dt <= step && sum(rises) > 1000) divergences++;
    });
    const { chain } = await runChain(backend, { ...unstable, sampler: { name, stepSize: step, jitter } });
    expect(divergences).toBeGreaterThan(0);
    expect(chain.divergences).toBe(divergences);
  });
});
