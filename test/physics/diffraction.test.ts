// The forward model and the likelihood, on both backends.
import { readFileSync } from 'node:fs';
import { describe, test } from 'vitest';
import { sphericalBessels } from '#src/models/diffraction/bessel.js';
import { legendre } from '#src/models/diffraction/harmonics.js';
import { quadratureNodes } from '#src/models/diffraction/quadrature.js';
import { likelihoodOf } from '#src/tasks/diffraction/fit/best-fit.js';
import { HIGHEST_L } from '#src/tasks/diffraction/data/measurement.js';
import {
  BIGR_GROUPS,
  checkCoefficients,
  coefficientsOn,
  ETHANOL,
  logLikelihoods,
  resolved,
  scratchFile,
  simulation,
} from '../support/diffraction.js';
import { BACKENDS, expectClose } from '../support/physics.js';

const bigr = JSON.parse(
  readFileSync(new URL('../reference/bigr-coefficients.json', import.meta.url), 'utf8'),
);

/** For even l, j_l(x) = (−1)^(l/2) ∫₀¹ cos(xt) P_l(t) dt. Simpson's rule leaves 1e-11 at most. */
function besselIntegral(l, x, steps = 12_000) {
  let sum = 0;
  for (let n = 0; n <= steps; n++)
    sum += (n % steps === 0 ? 1 : 2 + 2 * (n % 2)) * Math.cos((x * n) / steps) * legendre(l, 0, n / steps);
  return ((-1) ** (l / 2) * sum) / (3 * steps);
}

const ARGUMENTS = [0, 1e-20, 1e-4, 0.1, 1, Math.PI / 2, Math.PI, 5.999, 6, 11, 15.999, 16, 23, 60];

test('the Bessel functions match their integral on both sides of every switch', () => {
  for (const top of [2, 6, HIGHEST_L]) {
    for (const x of ARGUMENTS) {
      const j = new Float64Array(top + 1);
      sphericalBessels(x, j);
      for (const l of [0, 2, top]) expectClose(j[l], besselIntegral(l, x), 1e-11, `j_${l}(${x})`);
    }
  }
});

test('a Gauss-Hermite rule of n nodes has the normal moments up to 2n − 1', () => {
  const moment = (a, b) =>
    quadratureNodes([4, 2]).reduce((sum, { offsets: [x, y], weight }) => sum + weight * x ** a * y ** b, 0);
  expectClose(
    [moment(0, 0), moment(2, 2), moment(4, 0), moment(6, 2), moment(7, 3)],
    [1, 1, 3, 15, 0],
    1e-12,
  );
});

describe.each(BACKENDS)('%s', (backend) => {
  test.each(Object.keys(BIGR_GROUPS))('the coefficients of %s are those of BIGR', (name) =>
    checkCoefficients(backend, bigr, BIGR_GROUPS[name]),
  );

  test('a diatomic has 8π² (−1)^(L/2) w j_L(qr) at every q, and no rows with K > 0', async () => {
    const rows = [
      [0, 0, 0],
      [2, 0, 0],
      [2, 0, 2],
      [8, 0, 0],
      [HIGHEST_L, 0, 0],
    ];
    const { retrieval } = await resolved(
      simulation({ molecule: scratchFile('i2.xyz', '2\n\nI 0 0 0\nI 1 2 2\n'), rows }),
    );
    const model = {
      ...retrieval.model,
      q: ARGUMENTS.map((x) => x / 2),
      amplitudes: [ARGUMENTS.map(() => Math.SQRT1_2)],
    };
    const expected = ARGUMENTS.map((x) =>
      rows.map(([l, , k]) => (k > 0 ? 0 : 4 * Math.PI ** 2 * (-1) ** (l / 2) * besselIntegral(l, x))),
    );
    expectClose(await coefficientsOn(backend, model, [[2]]), expected, backend === 'cpu' ? 1e-9 : 5e-5);
  });

  test('the marginal likelihood is the integral over the scale, with correlated errors and a gap', async () => {
    const { data, model } = (
      await resolved(simulation({ rows: [200, 400, 402], simulate: { q: { points: 401 }, noise: true } }))
    ).retrieval;
    data.values[3][1] = NaN;
    const matrix = [
      [4, 1, -1],
      [1, 2, 0.5],
      [-1, 0.5, 1],
    ].map((row) => row.map((value) => value / 100));
    const correlated = { ...data, covariance: data.q.map(() => matrix) };
    const thetas = [
      [1.35, 1.05, 2.34],
      [1.352, 1.049, 2.345],
    ];
    const marginal = likelihoodOf(model, correlated, 1, true);
    const step = 0.0005;
    const fixed = await Promise.all(
      Array.from({ length: 81 }, (_, n) =>
        logLikelihoods('cpu', likelihoodOf(model, correlated, 0.98 + n * step, false), thetas),
      ),
    );
    const expected = thetas.map((_, k) => {
      const peak = Math.max(...fixed.map((values) => values[k]));
      return (
        peak +
        Math.log(
          (fixed.reduce((sum, values) => sum + Math.exp(values[k] - peak), 0) * step) /
            Math.sqrt(2 * Math.PI),
        )
      );
    });
    expectClose(await logLikelihoods(backend, marginal, thetas), expected, backend === 'cpu' ? 1e-8 : 0.02);
  });
});

test('webgpu: a molecule of eight atoms, with a dihedral and a width, agrees with the reference', async () => {
  const coordinates = { twist: { dihedral: [0, 1, 2, 3] }, bend: { angle: [0, 1, 2] }, r: { bond: [1, 2] } };
  // An even count, since then some pairs meet twice in the shader's loop.
  const file = scratchFile('radical.xyz', ETHANOL.replace('9', '8').replace(/H[^H]*$/, ''));
  const job = simulation({
    molecule: { file, coordinates },
    rows: [200, 202],
    density: { name: 'normal', widths: ['r'] },
  });
  const { model } = (await resolved(job)).retrieval;
  const thetas = Array.from({ length: 16 }, (_, n) => [
    n * 0.4 - 3,
    1 + 0.13 * n,
    1 + ((n * 7) % 16) / 4,
    0.05,
  ]);
  expectClose(
    await coefficientsOn('webgpu', model, thetas),
    await coefficientsOn('cpu', model, thetas),
    5e-5,
  );
});
