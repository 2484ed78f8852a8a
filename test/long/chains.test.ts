import { join } from 'node:path';
import { expect, test } from 'vitest';
import { prepare, sampleConfigurations } from '#src/tasks/sample/task.js';
import { correlationMatrix } from '#src/tasks/sample/estimates/autocorrelation.js';
import { readConfigurations } from '#src/tasks/sample/configurations/draw.js';
import { quantityStatistics } from '#src/tasks/sample/estimates/diagnostics.js';
import { ChainRecord } from '#src/tasks/sample/run/record.js';
import { scratchFolder } from '../support/cli.js';
import { expectClose } from '../support/physics.js';
import {
  autoregressive,
  beadVariance,
  expectEstimate,
  harmonicPolymer,
  sample,
  tauTolerance,
} from '../support/sampling.js';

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
  const [found] = quantityStatistics(record, [{ kind: 'parameter', name: 'x' }], 1);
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
  const quoted = /time of (\S+), which is about ([\d.]+) steps/.exec(short.warnings[0]);
  const { names, tau } = short.posterior;
  expect(Number(quoted[2])).toBe(Number(tau[names.indexOf(quoted[1])].toPrecision(3)));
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

test('configurations from a run and from its file are decorrelated beads of the right spread', async () => {
  const job = {
    ...harmonicPolymer(4),
    sampler: { name: 'metropolis', stepSize: 0.2 },
    warmup: 100,
    steps: 2500,
    seed: 1,
  };
  const folder = scratchFolder();
  await (await prepare({ task: 'sample', ...job }, '.')).run({ backend: 'cpu', folder });
  const path = join(folder, 'chain.h5');
  const count = 1000;
  for (const found of [
    await sampleConfigurations(job, count, { backend: 'cpu' }),
    await readConfigurations(path, { count }),
  ]) {
    expect(found).toMatchObject({ names: ['x'], beads: 4, count, thermalEnergy: 0.125, warnings: [] });
    const beads = [0, 1, 2, 3].map((bead) => found.positions.filter((_, at) => at % 4 === bead));
    const variance = beadVariance(4, 8);
    for (const x of beads)
      expectClose(
        x.reduce((sum, value) => sum + value ** 2, 0) / count,
        variance,
        4 * variance * Math.sqrt(2 / count),
      );
    const centroids = beads[0].map((_, n) => beads.reduce((sum, x) => sum + x[n], 0));
    expectClose(
      correlationMatrix([centroids.subarray(64), centroids.subarray(0, -64)])[0][1],
      0,
      4 / Math.sqrt(count),
    );
  }
  await expect(readConfigurations(path, { group: 'other' })).rejects.toThrow(
    /no dataset "other\/chain". The file has: mcmc/,
  );
  await expect(readConfigurations(path, { discard: 1e6 })).rejects.toThrow(/none is left/);
});

test('a move that selects nothing is not counted', async () => {
  const sampler = { name: 'metropolis', stepSize: 2, movementRatio: 0.25 };
  const job = { model: 'harmonic', temperature: '1 hartree', sampler, walkers: 64, warmup: 100, steps: 400 };
  expectClose((await sample('cpu', job)).chain.acceptance, 0.5, 4 * Math.sqrt(0.25 / (64 * 100)));
});

test('leapfrog steps are exact at any stable size, and diverge beyond it', async () => {
  const job = {
    model: { name: 'harmonic', mass: 4 },
    temperature: '1 hartree',
    walkers: 64,
    warmup: 20,
    steps: 200,
  };
  const stepsOf = (stepSize) => ({ name: 'hmc', stepSize, jitter: 0, leapfrogSteps: 21 });
  // The limit is 2 / √(βmω²) = 1.
  expectEstimate(
    (await sample('cpu', { ...job, sampler: stepsOf(0.85) })).observables.potentialEnergy,
    0.5,
    0.03,
  );
  const { chain, warnings } = await sample('cpu', { ...job, sampler: stepsOf(1.05) });
  expect(chain.acceptance).toBeLessThan(0.01);
  expect(warnings.join()).toMatch(/steps are too long.*diverged/);
});

test('tuned leapfrog steps in a harmonic well raise no alarm', async () => {
  const { warnings } = await sample('cpu', {
    ...harmonicPolymer(1),
    sampler: 'hmc',
    walkers: 32,
    warmup: 100,
    steps: 300,
  });
  expect(warnings).toEqual([]);
});

test('a free molecule converges in its energy, and is said to have no mean position', async () => {
  const bond = { name: 'harmonic', forceConstant: 400, equilibrium: 2 };
  const job = {
    model: { name: 'diatomic', bond, masses: [1, 1] },
    temperature: '1 hartree',
    walkers: 16,
    warmup: 300,
  };
  const { chain, observables, warnings } = await sample('cpu', job);
  expect([chain.converged, warnings]).toEqual([
    true,
    [expect.stringMatching(/^nothing confines x0, y0, z0, x1, y1, z1,/)],
  ]);
  expectEstimate(observables.potentialEnergy, 0.5, 0.03);
});

test('a step of 0 pins a centroid, and leaves its polymer free', async () => {
  const { posterior, chain, observables } = await sample('cpu', {
    model: { name: 'free', dimensions: 2 },
    temperature: '0.5 hartree',
    atoms: ['A', 'B'],
    beads: 4,
    start: [0.3, 0],
    bounds: { x1: [-1000, 1000] },
    sampler: { name: 'metropolis', stepSize: { A: 0, B: 1 }, movementRatio: 0.1, internalRatio: 1 },
    ...{ walkers: 32, warmup: 10, steps: 300 },
  });
  expect([posterior.mean[0], posterior.sd[0], chain.acceptance]).toEqual([0.3, 0, 1]);
  const { mean, error } = observables.radiusOfGyration;
  expectEstimate({ mean: mean[0], error: error[0] }, Math.sqrt((2 / 12) * (1 - 1 / 16)), 0.005);
});
