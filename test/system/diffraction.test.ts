// Against BIGR's numbers and files, in the folder that HOPSWARM_SHARED names.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { momentsAt } from '#src/tasks/diffraction/data/alignment.js';
import { electronWavelength, scatteringOf } from '#src/tasks/diffraction/data/amplitudes.js';
import { bestFit, fittedScale, likelihoodOf } from '#src/tasks/diffraction/fit/best-fit.js';
import { diagonalMatrix } from '#src/tasks/diffraction/matrices.js';
import { dividedBy } from '#src/tasks/diffraction/data/measurement.js';
import { parseAtom } from '#src/formats/elements.js';
import { readCrossSections } from '#src/formats/elsepa.js';
import { readMoments } from '#src/formats/axis-moments.js';
import { hopswarm, scratchFolder } from '../support/cli.js';
import {
  BIGR_GROUPS,
  bigrModel,
  checkCoefficients,
  logLikelihoods,
  resolved,
  simulation,
  transposed,
} from '../support/diffraction.js';
import { BACKENDS, expectClose } from '../support/physics.js';

const shared = process.env.HOPSWARM_SHARED;
if (!shared) throw new Error('Set HOPSWARM_SHARED to the folder that holds jobs/ and reference/.');

const [coefficients, likelihood, posterior] = ['coefficients', 'likelihood', 'posterior'].map((name) =>
  JSON.parse(readFileSync(join(shared, `reference/bigr/${name}.json`), 'utf8')),
);
const sample = (path) => join(shared, 'samples/bigr', path);
const data = {
  lmk: likelihood.lmk,
  q: likelihood.q,
  values: transposed(likelihood.data),
  covariance: transposed(likelihood.sigma).map((sigmas) => diagonalMatrix(sigmas.map((sigma) => sigma ** 2))),
};

test('no2-diffraction.yaml runs unchanged, and gives the posterior of BIGR’s likelihood', () => {
  const job = join(shared, 'jobs/no2-diffraction.yaml');
  const { status, stdout, stderr } = hopswarm(['run', job, '--json', '--out', scratchFolder()]);
  expect(status, stderr).toBe(0);
  const { backend, warnings, points } = JSON.parse(stdout);
  const [{ posterior: ours, chain, fit }] = points;
  const { mean, sd, correlation } = posterior.quadrature;
  expect([backend.kind, warnings, chain.converged, ours.names]).toEqual([
    'webgpu',
    [],
    true,
    posterior.theta_names,
  ]);
  expect(Math.min(...ours.effectiveSamples)).toBeGreaterThan(15_000);
  ours.mean.forEach((value, n) =>
    expectClose(value, mean[n], (4 * sd[n]) / Math.sqrt(ours.effectiveSamples[n])),
  );
  expectClose(
    ours.sd.map((value, n) => value / sd[n]),
    [1, 1, 1],
    0.03,
    'sd',
  );
  expectClose(ours.correlation, correlation, 0.03, 'correlation');
  expectClose(chain.acceptance, posterior.acceptance_fraction, 0.01, 'acceptance');
  expectClose(ours.mode, posterior.mode, 1e-7, 'mode');
  expectClose(fit.logLikelihood, posterior.log_likelihood_at_mode, 1e-3, 'log L');
});

describe.each(BACKENDS)('%s', (backend) => {
  test.each(Object.keys(BIGR_GROUPS))('coefficients.json: %s', (name) =>
    checkCoefficients(backend, coefficients, BIGR_GROUPS[name]),
  );

  test.each(['delta', 'normal'])('likelihood.json: %s', async (density) => {
    const cases = likelihood.cases.filter(({ model }) => model === density);
    const model = bigrModel(
      likelihood,
      { atoms: likelihood.atoms, model: density },
      backend === 'cpu' ? 9 : 5,
    );
    const values = await logLikelihoods(
      backend,
      likelihoodOf(model, data, 1, false),
      cases.map(({ theta }) => theta),
    );
    cases.forEach(({ log_likelihood: expected }, n) =>
      expectClose(values[n], expected, backend === 'cpu' ? -1e-9 * expected : 0.01 - 1e-5 * expected),
    );
  });
});

test('a fitted scale is BIGR’s', async () => {
  const { theta, I0, I0_sd, log_likelihood } = likelihood.i0_fit;
  const model = bigrModel(likelihood, { atoms: likelihood.atoms }, 1);
  const scaled = dividedBy(data, () => 1 / 2.5);
  const { value, sd } = fittedScale(model, scaled, theta, true);
  expectClose([value, sd], [I0, I0_sd], 1e-8);
  expectClose(
    await logLikelihoods('cpu', likelihoodOf(model, scaled, value, false), [theta]),
    log_likelihood,
    1e-6,
  );
});

test('ELSEPA’s files give BIGR’s amplitudes, and are refused for another energy or element', () => {
  const crossSections = readCrossSections(sample('amplitudes'));
  // BIGR's wavelength has older constants. These q are at the same scattering angles as its own.
  const q = coefficients.q.map((value) => (value * coefficients.wavelength) / electronWavelength(3.7e6));
  const amplitudes = (symbol, energy) =>
    scatteringOf([parseAtom(symbol)], { energy, crossSections }, q).background.map(Math.sqrt);
  for (const [symbol, expected] of Object.entries(coefficients.amplitudes_bohr))
    expectClose(
      amplitudes(symbol, 3.7e6).map((value, n) => value / expected[n]),
      expected.map(() => 1),
      1e-9,
      symbol,
    );
  expect(() => amplitudes('N', 1e5)).toThrow('nitrogen_dcs.dat is for electrons of 3700000 eV');
  expect(() => amplitudes('S', 3.7e6)).toThrow('no ELSEPA file for S');
});

test('a probe of 100 fs smooths the moments as BIGR does', () => {
  const { time_ps: times, A } = likelihood.simulated.adm_sampled;
  const { values } = momentsAt(
    { moments: readMoments(sample('adm/NO2_1K.json')), probeDuration: 0.1 },
    times,
  );
  // BIGR sums over a grid whose step is 0.6 of the pulse's standard deviation.
  A.forEach((row, n) => expectClose(values[n], row, 1e-4 * Math.max(...row.map(Math.abs))));
});

test('a delta density that is fitted to a normal one has the bias that it has in BIGR', async () => {
  const { q, simulated } = likelihood;
  const job = simulation({
    molecule: { file: sample('xyz/NO2.xyz'), masses: { N: '14 u', O: '16 u' } },
    probe: { electrons: '3.7 MeV', amplitudes: sample('amplitudes') },
    simulate: {
      truth: { d1: '1.35 Å', sd_d1: '0.03 Å', d2: '1.05 Å', sd_d2: '0.02 Å', angle: 2.34, sd_angle: 0.01 },
      q: { from: `${q[0]} Å^-1`, points: q.length },
      errors: { name: 'constant', sigma: simulated.delta_fit.constant_sigma },
    },
  });
  const { retrieval } = await resolved(job);
  expectClose(retrieval.data.values, transposed(simulated.C), 1e-6, 'C');
  const [{ theta, chiSquare }] = (await bestFit(retrieval, async () => {})).basins;
  expectClose(theta, simulated.delta_fit.mode, 1e-7, 'mode');
  expectClose(-chiSquare / 2, simulated.delta_fit.log_likelihood, 1e-3, 'log L');
});
