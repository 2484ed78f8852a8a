// The search for the mode, and the warnings about a fit.
import { expect, test } from 'vitest';
import { bestFit } from '#src/tasks/diffraction/fit/best-fit.js';
import {
  boundWarnings,
  fitWarnings,
  frameWarnings,
  quadratureWarnings,
} from '#src/tasks/diffraction/warnings.js';
import { randomSequence } from '#src/tasks/diffraction/random.js';
import { dividedBy } from '#src/tasks/diffraction/data/measurement.js';
import { run } from '#src/index.js';
import { ETHANOL, NO2, resolved, scratchFile, simulation } from '../support/diffraction.js';
import { expectClose } from '../support/physics.js';

async function fitted(job, change = (retrieval) => retrieval) {
  const { retrieval, degreesOfFreedom } = await resolved(job);
  const fit = await bestFit(change(retrieval), async () => {});
  return {
    ...fit,
    ...fit.basins[0],
    prior: retrieval.prior,
    warnings: fitWarnings(fit, degreesOfFreedom),
  };
}

test.each([
  [1.35, 1.05, 2.34],
  [2.6, 1.1, 1.8],
  [1.6, 1.6, Math.PI],
])('the mode is found at %f, %f, %f from the ground state', async (d1, d2, angle) => {
  const { theta, chiSquare, warnings } = await fitted(
    simulation({ simulate: { truth: { d1: `${d2} Å`, d2: `${d1} Å`, angle } } }),
  );
  // Where χ² is quartic, 1e-9 of it is 1e-3 of the parameter.
  expectClose(theta, [d1, d2, angle], d1 === d2 ? 1e-3 : 1e-7);
  expect([chiSquare < 1e-6, warnings]).toEqual([true, []]);
});

test('a free scale is found with the geometry', async () => {
  for (const scale of ['fitted', 'marginalised']) {
    const fit = await fitted(simulation({ starts: 24 }), (retrieval) => ({
      ...retrieval,
      scale,
      data: dividedBy(retrieval.data, () => 1e-12),
    }));
    expectClose([...fit.theta, fit.scale.value / 1e12], [1.35, 1.05, 2.34, 1], 1e-7);
  }
});

test('widths are found, with a finer rule for the wider one, and a coarse rule is warned of', async () => {
  const truth = { d: '1.3 Å', sd_d: '0.02 Å', angle: 2.2, sd_angle: 0.25 };
  const job = simulation({
    molecule: { file: NO2, symmetric: true },
    density: 'normal',
    starts: 12,
    simulate: { truth, q: { points: 10 } },
  });
  const { theta, likelihood, prior } = await fitted(job);
  // The rule may move each by 0.05 of its standard deviation, and none of those is above 0.02.
  expectClose(theta, [1.3, 0.02, 2.2, 0.25], 1e-3);
  const [angle, bond] = likelihood.model.orders;
  expect(angle).toBeGreaterThan(bond);
  expect(quadratureWarnings(likelihood, prior, [theta])).toEqual([]);
  const coarse = { ...likelihood, model: { ...likelihood.model, orders: [2, 2, 2] } };
  expect(quadratureWarnings(coarse, prior, [theta])).toEqual([expect.stringContaining('too coarse')]);
});

test('a larger molecule is retrieved through a bond, an angle and a dihedral', async () => {
  const coordinates = { CO: { bond: [1, 2] }, CCO: { angle: [0, 1, 2] }, twist: { dihedral: [0, 1, 2, 3] } };
  const molecule = { file: scratchFile('ethanol.xyz', ETHANOL), coordinates };
  const simulate = {
    truth: { CO: '1.8 Å', CCO: '100 deg', twist: '-70 deg' },
    q: { points: 10 },
    errors: { name: 'constant', sigma: 0.001 },
  };
  const { theta } = await fitted(simulation({ molecule, simulate, rows: [200, 202], starts: 16 }));
  expectClose(theta, [1.8, (100 * Math.PI) / 180, (-70 * Math.PI) / 180], 1e-6);
});

test('N2O is found from a narrow range of one row, with its atoms labelled as they were given', async () => {
  const molecule = scratchFile('n2o.xyz', '3\n\nN 0 0 0\nN 0 0 1.13\nO 0 0 -1.19\n');
  const simulate = {
    truth: { d1: '1.1 Å', d2: '2.3 Å', angle: 2.7 },
    q: { from: '3.5 Å^-1', to: '7.25 Å^-1', points: 12 },
    errors: { name: 'constant', sigma: 0.01 },
  };
  const { theta, warnings } = await fitted(simulation({ molecule, simulate, rows: [200] }));
  expectClose(theta, [1.1, 2.3, 2.7], 1e-6);
  expect(warnings).toEqual([]);
});

test('a rival mode and a poor fit are warned of', async () => {
  // The far O is about as far from N as from the other O, so those two can trade places.
  const rivals = await fitted(
    simulation({ simulate: { truth: { d1: '2.6 Å', d2: '1.1 Å', angle: 1.3 } }, starts: 12 }),
  );
  expect(rivals.warnings).toEqual([expect.stringContaining('another geometry fits about as well')]);
  const wrongScale = await fitted(simulation({ starts: 8 }), (retrieval) => ({ ...retrieval, scale: 1.2 }));
  expect(wrongScale.warnings).toEqual([expect.stringContaining('the fit is poor')]);
});

test('samples that pile up at a bound are warned of, and those three standard deviations from it are not', async () => {
  const { prior } = (await resolved(simulation())).retrieval;
  const draws = randomSequence(1, 'noise');
  const samples = (gap) =>
    Array.from({ length: 2000 }, () => [1.3, 1.1, Math.PI - 0.01 * Math.abs(gap + draws.normal())]);
  expect(boundWarnings(prior, samples(3))).toEqual([]);
  expect(boundWarnings(prior, samples(0))).toEqual([
    expect.stringMatching(/angle pile up at its upper bound.* above 3\.12/),
  ]);
});

test('an oblate top is warned of, whose axis a is arbitrary, and a linear molecule is not', async () => {
  const warnings = async (xyz) => {
    const { retrieval, truth } = await resolved(simulation({ molecule: scratchFile('a.xyz', xyz) }));
    const whitening = retrieval.data.values.map((rows) => rows.map(() => [10]));
    return frameWarnings({ model: retrieval.model, whitening }, [truth.d1, truth.d2, truth.angle]);
  };
  expect(await warnings('3\n\nO 0 0 0\nO 1.4 0 0\nO 0.7 1.2124 0\n')).toEqual([
    expect.stringContaining('about a and b'),
  ]);
  expect(await warnings('3\n\nO 0 0 0\nC 1.2 0 0\nO 2.4 0 0\n')).toEqual([]);
});

test('a dihedral opposite that of the file is sampled across the ends of its turn, and meets its truth', async () => {
  const file = scratchFile('ethanol.xyz', ETHANOL);
  const molecule = { file, coordinates: { twist: { dihedral: [0, 1, 2, 3] } } };
  const [{ upper }] = (await resolved(simulation({ molecule }))).retrieval.prior.parameters;
  const simulate = { truth: { twist: upper - 2 * Math.PI * Math.sign(upper) + 1e-4 }, q: { points: 10 } };
  simulate.errors = { name: 'constant', sigma: 0.001 };
  const job = simulation({ molecule, simulate, rows: [200, 202], walkers: 16, warmup: 50, steps: 100 });
  const { points, warnings } = await run(job, { backend: 'cpu' });
  const [{ posterior, truth }] = points;
  expectClose(truth.twist, posterior.mode[0], 1e-5);
  expect(posterior.quantiles[2.5][0]).toBeLessThan(truth.twist - posterior.sd[0]);
  expect(posterior.quantiles[97.5][0]).toBeGreaterThan(truth.twist + posterior.sd[0]);
  expect(warnings.join()).not.toMatch('pile up');
});

test('a step size with a unit is refused', async () => {
  for (const stepSize of ['0.01 Å', { d1: '1 pm' }])
    await expect(resolved(simulation({ sampler: { name: 'metropolis', stepSize } }))).rejects.toThrow(
      'sampler.stepSize: give it without a unit',
    );
});
