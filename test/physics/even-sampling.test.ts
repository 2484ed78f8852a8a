import { describe, expect, test } from 'vitest';
import { QUADRATURES, quadratureNodes } from '#src/tasks/dynamics/methods/parts/quadrature.js';
import { demkovOsherov } from '../support/models.js';
import { BACKENDS, expectClose, expectEstimate, referenceCases, runPoint } from '../support/physics.js';

test.each([
  ['gauss-legendre', 9],
  ['clenshaw-curtis', 5],
  ['simpson', 3],
  ['trapezoid', 1],
  ['midpoint', 1],
])('five nodes of %s integrate powers up to %i, and no further', (name, degree) => {
  const error = (power) =>
    quadratureNodes(name, 5).reduce((sum, { at, weight }) => sum + weight * at ** power, -1 / (power + 1));
  for (let power = 0; power <= degree; power++) expectClose(error(power), 0, 1e-14);
  expect(Math.abs(error(degree + 1))).toBeGreaterThan(1e-7);
});

describe.each(BACKENDS)('%s', (backend) => {
  const reference = referenceCases('fssh-scattering').find(
    ({ model, p0 }) => model === 'tully1' && p0 === 20,
  );

  test.each(QUADRATURES)('%s nodes give the probabilities of FSSH', async (quadrature) => {
    const { transmitted, weight, warnings } = await runPoint(backend, {
      model: 'tully1',
      method: { name: 'even-sampling', quadrature, nodes: [41, 3] },
      initial: { position: -5, momentum: 20 },
      timestep: 5,
      until: { outside: [-4, 4] },
      trajectories: 4,
      observe: ['scattering', 'weight'],
    });
    // The first threshold has one jump, and the second level decides the 5% that hop back.
    const largest = Math.max(...quadratureNodes(quadrature, 41).map((node) => node.weight));
    expectEstimate(
      transmitted,
      reference.transmitted,
      largest / 2 + reference.mean_hops - reference.transmitted[1],
    );
    expectClose([weight.mean, weight.error], [1, 0], 1e-6);
    expect(warnings).toEqual([expect.stringContaining('error of the quadrature')]);
  });

  test('a tree of three states branches to both targets, and its weight stays 1', async () => {
    const { model, populations } = demkovOsherov(0.01, [-0.001, 0.001], [0.002, 0.003], 0.01);
    const point = await runPoint(backend, {
      model,
      method: { name: 'even-sampling', quadrature: 'midpoint', nodes: 16, copies: 2 },
      initial: { position: -10, momentum: 1e6 },
      timestep: 4,
      until: { time: 2000 },
      every: 500,
      trajectories: 20,
      observe: ['adiabaticPopulation', 'weight'],
    });
    expectClose(point.weight.mean, [1, 1, 1, 1, 1], 1e-6);
    const { mean, error } = point.adiabaticPopulation;
    expectEstimate({ mean: mean.at(-1), error: error.at(-1) }, populations, 1 / 32);
  });
});
