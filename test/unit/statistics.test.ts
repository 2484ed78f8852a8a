import { expect, test } from 'vitest';
import {
  activePopulations,
  densityMatrix,
  energyStatistics,
  scatteringProbabilities,
} from '#src/tasks/dynamics/statistics/snapshot.js';
import { expectClose } from '../support/physics.js';

const amplitudes = {
  real: [
    [0.6, 0],
    [1, 0],
  ],
  imaginary: [
    [0, 0.8],
    [0, 0],
  ],
};

test('a density matrix is the mean of c c†, after each trajectory has its own transform', () => {
  expectClose(Object.values(densityMatrix(amplitudes)), [0.68, 0, 0, 0.32, 0, -0.24, 0.24, 0], 1e-15);
  const transform = [
    [
      [1, 0],
      [0, 1],
    ],
    [
      [0, -1],
      [1, 0],
    ],
  ];
  expectClose(densityMatrix(amplitudes, transform).real, [0.18, 0, 0, 0.82], 1e-15);
});

test('an ensemble of one total energy has no spread in it', () => {
  const found = energyStatistics({
    momentum: [[2], Float32Array.of(0)],
    mass: [1],
    hamiltonian: [
      [0, 5],
      [1, 2],
    ],
    state: Uint8Array.of(0, 1),
  });
  expect(found).toEqual({
    kinetic: { mean: 1, sd: 1 },
    potential: { mean: 1, sd: 1 },
    total: { mean: 2, sd: 0 },
  });
});

test('scattering shares are of the trajectories strictly outside the bounds', () => {
  const scatter = (position) =>
    scatteringProbabilities({ position, active: [0, 1, 1, 0], states: 2, bounds: [-1, 1] });
  expect(scatter([-2, 2, 1, 0])).toEqual({ reflected: [0.5, 0], transmitted: [0, 0.5], unfinished: 0.5 });
  expect(scatter([0, 0, 0, 0])).toEqual({ reflected: [0, 0], transmitted: [0, 0], unfinished: 1 });
});

test.each([
  [
    () => scatteringProbabilities({ position: [[-6]], active: [0], states: 1, bounds: [-1, 1] }),
    /position\[0\] must be a finite number, not an array/,
  ],
  [() => activePopulations([1, 2], 2), /active\[1\] is 2, but the states are 0 to 1/],
  [() => activePopulations([], 2), /at least one entry/],
  [
    () => densityMatrix({ ...amplitudes, imaginary: [[0, 0], [0]] }),
    /imaginary\[1\] must have 2 entries, not 1/,
  ],
  [
    () => energyStatistics({ momentum: [[NaN]], mass: [1], hamiltonian: [[0]], state: [0] }),
    /momentum\[0\]\[0\] must be a finite/,
  ],
])('faulty arrays are refused: %#', (call, message) => {
  expect(call).toThrow(message);
});
