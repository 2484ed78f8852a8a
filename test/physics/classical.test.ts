import { describe, expect, test } from 'vitest';
import { linearCrossing } from '../support/models.js';
import { BACKENDS, expectClose, expectEstimate, runPoint, sampleSize } from '../support/physics.js';

const KT = 0.3;
const temperature = `${KT} hartree`;

const bond = (i, j) =>
  `(sqrt(${['x', 'y', 'z'].map((axis) => `(${axis}${i} - ${axis}${j})^2`).join(' + ')}) - 2)^2`;

function molecule(masses) {
  const atoms = [...masses.keys()];
  return {
    coordinates: atoms.flatMap((n) => [`x${n}`, `y${n}`, `z${n}`]),
    mass: masses.flatMap((mass) => [mass, mass, mass]),
    potential: [[atoms.flatMap((i) => atoms.slice(0, i).map((j) => `5 * ${bond(i, j)}`)).join(' + ')]],
  };
}

describe.each(BACKENDS)('%s', (backend) => {
  const well = {
    model: { name: 'harmonic', mass: 2, omega: 1 },
    initial: { position: 0, width: 0.2 },
    trajectories: sampleSize(backend, 25_000),
  };
  const moments = [
    { name: 'x2', formula: 'x^2' },
    { name: 'x4', formula: 'x^4' },
    { name: 'p4', formula: 'p_x^4' },
    'temperature',
  ];

  test('Langevin dynamics has the exact spread of positions at a long step', async () => {
    const method = { name: 'classical', thermostat: { name: 'langevin', temperature, friction: 1 } };
    const point = await runPoint(backend, {
      ...well,
      method,
      timestep: 0.8,
      until: { time: 20 },
      observe: moments,
    });
    expectEstimate(point.x2, KT / 2);
    expectEstimate(point.x4, 3 * (KT / 2) ** 2);
    expectEstimate(point.temperature, KT * (1 - 0.8 ** 2 / 4));
  });

  test('a Nosé-Hoover chain becomes canonical, and conserves its extended energy', async () => {
    const method = {
      name: 'classical',
      thermostat: { name: 'nose-hoover', temperature, timescale: 1, links: 4 },
    };
    const trajectories = sampleSize(backend, 5000);
    const point = await runPoint(backend, {
      ...well,
      trajectories,
      method,
      timestep: 0.05,
      until: { time: 100 },
      every: 100,
      observe: [...moments, 'extendedEnergy', 'totalEnergy'],
    });
    const expected = { x2: KT / 2, x4: 3 * (KT / 2) ** 2, p4: 3 * (2 * KT) ** 2, temperature: KT };
    for (const [name, value] of Object.entries(expected))
      expectEstimate({ mean: point[name].mean[1], error: point[name].error[1] }, value, 0, name);
    // The thermostat has taken out 1.3 hartree. Verlet's own error is (ω dt)² / 4 of that.
    expect(point.totalEnergy.mean[0] - point.totalEnergy.mean[1]).toBeGreaterThan(1);
    expectClose(point.extendedEnergy.mean[1], point.extendedEnergy.mean[0], 2e-3);
  });

  test.each([[[1, 3]], [[1, 3, 2]]])(
    'atoms of masses %j lose their rigid motion, and the temperature counts what is left',
    async (masses) => {
      const sum = (term) => [...masses.keys()].map((n) => term.replaceAll('#', n)).join(' + ');
      const sizes = ['p_x#', 'p_z#', 'x# * p_y# - y# * p_x#', 'y# * p_z# - z# * p_y#'].map((term, n) => ({
        name: `left${n}`,
        formula: `abs(${sum(term)})`,
      }));
      const point = await runPoint(backend, {
        model: molecule(masses),
        method: {
          name: 'classical',
          thermostat: { name: 'langevin', temperature, friction: 2 },
          remove: ['translation', 'rotation'],
        },
        initial: {
          position: [5, 1, 2, 7, 1, 2, 6, 2.7, 2].slice(0, 3 * masses.length),
          boltzmann: { temperature },
        },
        timestep: 0.02,
        until: { time: 4 },
        trajectories: sampleSize(backend, 5000),
        observe: ['temperature', ...sizes],
      });
      for (const { name } of sizes) expect(point[name].mean).toBeLessThan(1e-5);
      expectEstimate(point.temperature, KT);
    },
  );

  test('a periodic cell wraps along its periodic vectors alone', async () => {
    const { position } = await runPoint(backend, {
      model: { name: 'free', dimensions: 2, mass: 1 },
      method: 'classical',
      cell: {
        vectors: [
          [2, 1],
          [0, 3],
        ],
        periodic: [true, false],
      },
      initial: { position: [0.5, 0], momentum: [1, -1] },
      timestep: 0.25,
      until: { time: 7 },
      trajectories: 1,
      observe: ['position'],
    });
    expectClose(position.mean, [7.5 - 3 * 2, -7 - 3 * 1], 1e-5);
  });

  test('a trajectory stays on its adiabatic surface through a crossing', async () => {
    const { adiabaticPopulation, potentialEnergy } = await runPoint(backend, {
      model: linearCrossing(0.01, 1e-9),
      method: 'classical',
      initial: { position: -1.003, momentum: 1e6, state: { adiabatic: 1 } },
      timestep: 1,
      until: { time: 200 },
      trajectories: 1,
      observe: ['adiabaticPopulation', 'potentialEnergy'],
    });
    expectClose([adiabaticPopulation.mean, potentialEnergy.mean], [0, 1, 0.00997], 1e-6);
  });
});
