import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '#src/index.js';
import { ROOT } from '../support/cli.js';
import { NO2, simulation } from '../support/diffraction.js';
import { BACKENDS, binomialError, expectClose } from '../support/physics.js';

const BRIEF = { sampler: 'differential-evolution', walkers: 32, warmup: 80, steps: 200, starts: 12 };

test('webgpu: over noisy simulations with counting errors, the 68% intervals cover the truth 68% of the time', async () => {
  const repeats = 60;
  const errors = { name: 'counting', signalToNoise: 300, times: { from: '16 ps', to: '20 ps', points: 25 } };
  const job = simulation({
    ...BRIEF,
    alignment: { file: join(ROOT, 'examples/long/no2-alignment.csv') },
    rows: [200, 202, 400],
    simulate: { errors, noise: true },
  });
  const [covered, pulls] = [[], []];
  for (let seed = 1; seed <= repeats; seed++) {
    const [{ posterior, truth }] = (await run({ ...job, seed }, { backend: 'webgpu' })).points;
    posterior.names.forEach((name, n) => {
      covered.push(posterior.quantiles[16][n] < truth[name] && truth[name] < posterior.quantiles[84][n]);
      pulls.push((posterior.mean[n] - truth[name]) / posterior.sd[n]);
    });
  }
  // The three parameters of a run are correlated by 0.5 at most, so they count as two.
  const count = 2 * repeats;
  expectClose(
    covered.filter(Boolean).length / covered.length,
    0.68,
    4 * binomialError(0.68, count),
    'coverage',
  );
  expectClose(
    Math.hypot(...pulls) / Math.sqrt(pulls.length),
    1,
    4 / Math.sqrt(2 * count),
    'spread of the pulls',
  );
});

test('webgpu: data that are too sharp for f32 move to the reference, and keep their resolution', async () => {
  const resolution = async (sigma) => {
    const job = simulation({
      ...BRIEF,
      steps: 800,
      simulate: { errors: { name: 'constant', sigma }, noise: true },
    });
    const { backend, warnings, points } = await run(job, { backend: 'webgpu' });
    return { kind: backend.kind, warnings, ...points[0].posterior };
  };
  const [blunt, sharp] = [await resolution(1e-2), await resolution(1e-6)];
  expect([blunt.kind, sharp.kind]).toEqual(['webgpu', 'cpu']);
  expect(sharp.warnings).toContainEqual(expect.stringContaining('moved to the f64 CPU reference'));
  const samples = Math.min(...blunt.effectiveSamples, ...sharp.effectiveSamples);
  expectClose(
    sharp.sd.map((sd, n) => (1e4 * sd) / blunt.sd[n]),
    [1, 1, 1],
    4 / Math.sqrt(samples),
  );
});

test.each(BACKENDS)(
  '%s: a resolved width is retrieved, and one of 0 piles up at its bound',
  async (backend) => {
    const simulate = {
      truth: { d: '1.3 Å', sd_d: '0.08 Å', angle: 2.2 },
      q: { points: 12 },
      errors: { name: 'constant', sigma: 0.03 },
    };
    const job = simulation({
      ...BRIEF,
      steps: 400,
      molecule: { file: NO2, symmetric: true },
      density: { name: 'normal', order: 3 },
      rows: [200, 400],
      simulate,
    });
    const { warnings, points } = await run(job, { backend });
    const [{ posterior, truth }] = points;
    expect(posterior.names).toEqual(['d', 'sd_d', 'angle', 'sd_angle']);
    // The data have no noise, so the truth is the mode, and near the middle of each resolved parameter.
    for (const n of [0, 1, 2])
      expectClose(posterior.mean[n], truth[posterior.names[n]], posterior.sd[n], posterior.names[n]);
    expect(posterior.sd[1]).toBeLessThan(0.008);
    expect(warnings.filter((text) => text.includes('pile up'))).toEqual([
      expect.stringContaining('sd_angle'),
    ]);
  },
);
