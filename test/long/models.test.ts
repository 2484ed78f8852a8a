import { expect, test } from 'vitest';
import { expectClose, runPoint } from '../support/physics.js';
import {
  expectRelative,
  largest,
  LIBRARY,
  modelOf,
  surfaceAt,
  typicalPositions,
} from '../support/surfaces.js';

/** Along each of the first axes and two diagonals, in both senses. */
function farPositions(given) {
  const { coordinates } = modelOf(given);
  const directions = [0, 1].map((axis) => coordinates.map((_, k) => (k === axis ? 1 : 0.001)));
  directions.push(
    coordinates.map((_, k) => 1 / (k + 1)),
    coordinates.map((_, k) => (-0.9) ** k),
  );
  return [30, 100, 1000, 1e4]
    .flatMap((size) => [size, -size])
    .flatMap((size) => directions.map((d) => d.map((x) => x * size)));
}

test.each(LIBRARY)('webgpu: $name agrees with the reference, and stays finite far out', async (model) => {
  const near = typicalPositions(model, 12);
  const at = [...near, ...farPositions(model)];
  const [single, double] = [await surfaceAt(model, at, 'webgpu'), await surfaceAt(model, at)];
  for (const key of ['diabatic', 'forces']) {
    const [actual, expected] = [single, double].map((points) =>
      points.slice(0, near.length).map((point) => point[key]),
    );
    // Forces pass through eigenvectors, whose error is that of the matrix over a gap.
    expectRelative(actual, expected, key === 'forces' ? 2e-5 : 2e-6, key);
  }
  double.slice(near.length).forEach(({ position, diabatic, forces }, n) => {
    const size = largest([diabatic, forces]);
    // Only a table has an end, and only an exponential wall passes the range of f64.
    if (Number.isNaN(size) && model.name !== 'shin-metiu')
      expect(Math.min(...position), `NaN at ${position}`).toBeLessThan(-99);
    if (!(size < 1e30)) return;
    const found = single[near.length + n];
    expect(largest(found.forces), `forces at ${position}`).toBeLessThan(Infinity);
    // An exponential multiplies the rounding of its argument, which is up to 70 here.
    expectRelative(found.diabatic, diabatic, 1e-4, `V at ${position}`, 0.01);
  });
});

test('webgpu: trajectories on a table and on one adiabatic state follow the reference', async () => {
  const model = { name: 'adiabatic-state', model: { name: 'shin-metiu', gridPoints: 128 }, state: 1 };
  const job = {
    model,
    method: 'classical',
    initial: { position: -4 },
    timestep: 2,
    until: { time: 1000 },
    trajectories: 1,
    observe: ['position', 'totalEnergy'],
  };
  const [single, double] = [await runPoint('webgpu', job), await runPoint('cpu', job)];
  expect(double.position.mean[0]).toBeGreaterThan(0);
  expectClose(single.position.mean, double.position.mean, 1e-4);
  expectClose(single.totalEnergy.mean, (await surfaceAt(model, [-4]))[0].energies, 2e-6);
});
