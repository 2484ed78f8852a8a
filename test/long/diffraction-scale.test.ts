// A whole run on measured data, from its file to its report.
import { expect, test } from 'vitest';
import { normalEquations } from '#src/tasks/diffraction/fit/least-squares.js';
import { invertPositiveDefinite } from '#src/tasks/diffraction/matrices.js';
import { likelihoodOf } from '#src/tasks/diffraction/fit/best-fit.js';
import { run } from '#src/index.js';
import { coefficientsCsv } from '#src/tasks/diffraction/report/tables.js';
import { page } from '#src/tasks/diffraction/report/presenter.js';
import { comparisonFunction } from '#src/models/diffraction/likelihood.js';
import { resolved, scratchFile, simulation } from '../support/diffraction.js';
import { BACKENDS, expectClose } from '../support/physics.js';

const BRIEF = {
  sampler: 'differential-evolution',
  walkers: 32,
  warmup: 100,
  steps: 600,
  starts: 16,
  rows: [200, 202],
};

/** The standard deviations of d1, d2, the angle and a free scale, for a posterior that is nearly normal. */
async function laplace(job, theta) {
  const { model, data } = (await resolved(job)).retrieval;
  const bounds = new Array(4).fill({ lower: 0, upper: 10 });
  const residuals = (x) => comparisonFunction(likelihoodOf(model, data, x[3], false))(x).residuals;
  const { curvature } = normalEquations({ residuals, bounds, free: [0, 1, 2, 3] }, theta);
  return invertPositiveDefinite(curvature).map((row, n) => Math.sqrt(row[n]));
}

test.each(BACKENDS)(
  '%s: X-ray data of unknown scale give the truth, with the errors of a linearised fit',
  async (backend) => {
    const planned = simulation({
      probe: 'xrays',
      ...BRIEF,
      simulate: { q: { points: 12 }, errors: { name: 'constant', sigma: 0.02 } },
    });
    const { lmk, q, values } = (await resolved(planned)).retrieval.data;
    const [data, sigma] = [(value) => 3 * value, () => 0.06].map((cell) =>
      lmk.map((_, row) => values.map((ring) => cell(ring[row]))),
    );
    const file = scratchFile(
      'coefficients.csv',
      coefficientsCsv({ coefficients: { lmk, q, data, sigma, model: data } }),
    );
    const job = { ...planned, simulate: undefined, data: { file, dividedByBackground: true } };
    const result = await run(job, { backend });
    const [{ posterior, fit, geometry, coefficients }] = result.points;
    const truth = [1.35, 1.05, 2.34];
    expect(result.backend.kind).toBe(backend);
    expectClose([...posterior.mode, fit.scale.value], [...truth, 3], 1e-7);
    expectClose(coefficients.model, data, 1e-5);
    const expected = await laplace(job, [...truth, 3]);
    const samples = Math.min(...posterior.effectiveSamples);
    expectClose(
      posterior.mean.map((mean, n) => (mean - truth[n]) / expected[n]),
      [0, 0, 0],
      4 / Math.sqrt(samples),
    );
    expectClose(
      posterior.sd.map((sd, n) => sd / expected[n]),
      [1, 1, 1],
      4 / Math.sqrt(2 * samples),
    );
    // The scale's spread comes from 400 samples at most.
    expectClose(fit.scale.sd / expected[3], 1, 4 / Math.sqrt(2 * 400));
    const [{ value, density }] = geometry.coordinates;
    expectClose(
      density.reduce((sum, one) => sum + one * (value[1] - value[0]), 0),
      1,
      0.002,
    );
    expect((await resolved(JSON.parse(JSON.stringify(result.job)))).job).toEqual(result.job);
    if (backend === 'cpu')
      expect(await page(JSON.parse(JSON.stringify(result)))).toMatch(
        /Data against fit.*residual.*Trace of d1/s,
      );
  },
);
