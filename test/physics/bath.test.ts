import { describe, expect, test } from 'vitest';
import { ReferenceBackend } from '#fallback/backend.js';
import { resolveJob } from '#src/tasks/dynamics/resolve.js';
import { openGpu } from '../support/gpu.js';
import { BACKENDS, expectClose, expectEstimate, rounding, runPoint, sampleSize } from '../support/physics.js';

const FREQUENCY = [
  [0.5, 1.3, 2.1],
  [0.8, 1.1, 3],
];
const COUPLING = [
  [0.2, -0.4, 0.3],
  [0.5, 0.1, -0.6],
];

/** A coordinate of its own, and two groups of modes. */
const MODEL = {
  coordinates: ['r'],
  mass: 2,
  parameters: { tunnelling: 0.7 },
  bath: { names: ['A', 'B'], frequency: FREQUENCY, coupling: COUPLING },
  potential: [
    ['r^2 + A + 0.2 * r', 'tunnelling'],
    ['tunnelling', 'r^2 + B - 0.3'],
  ],
};

const OBSERVE = [
  'position',
  'momentum',
  'kineticEnergy',
  'totalEnergy',
  'diabaticPopulation',
  { name: 'mixed', formula: 'x1 * p_x4 + r' },
];

// 77 steps end between two visits to the modes, and frames fall between them too.
const JOB = {
  model: MODEL,
  method: 'ehrenfest',
  timestep: 0.02,
  until: { time: 1.54 },
  every: 0.22,
  observe: OBSERVE,
};
const AT_REST = { position: 0.5, state: { diabatic: 0 } };

describe.each(BACKENDS)('%s', (backend) => {
  test('a steady force displaces each mode as it should', async () => {
    const model = { ...MODEL, parameters: { tunnelling: 0 } };
    const { time, position } = await runPoint(backend, { ...JOB, model, initial: AT_REST, trajectories: 1 });
    const displaced = (t) =>
      FREQUENCY[0].map((omega, j) => (-COUPLING[0][j] / omega ** 2) * (1 - Math.cos(omega * t)));
    // Kicks in place of a steady force are off by (ω dt)² / 12 of the displacement.
    expectClose(
      position.mean.map((frame) => frame.slice(1)),
      time.map((t) => [...displaced(t), 0, 0, 0]),
      5e-5,
    );
  });

  test('a bath moves as its modes do when they are ordinary coordinates', async () => {
    const job = { ...JOB, trajectories: 1 };
    const collective = await runPoint(backend, { ...job, initial: AT_REST });
    const explicit = await runPoint(backend, {
      ...job,
      initial: { ...AT_REST, position: [0.5, 0, 0, 0, 0, 0, 0] },
    });
    // The two integrators differ at second order: (ω dt)² / 12 is 3e-4 for the fastest mode.
    for (const name of Object.keys(collective.observables))
      expectClose(collective[name].mean, explicit[name].mean, 3e-4, name);
  });

  test('the start is the same for a method that steps the modes one by one', async () => {
    const { spread, own } = await runPoint(backend, {
      ...JOB,
      method: { name: 'fssh', rescale: 'velocity' },
      initial: { position: 1, boltzmann: { temperature: '1 hartree' } },
      until: { time: 0.02, outside: [0.5, 1.5] },
      every: 0.02,
      trajectories: sampleSize(backend, 25_000),
      observe: [
        { name: 'spread', formula: 'x0^2' },
        { name: 'own', formula: 'r' },
      ],
    });
    expectEstimate({ mean: spread.mean[0], error: spread.error[0] }, 1 / FREQUENCY[0][0] ** 2);
    expect(own.mean[0]).toBe(1);
  });

  test('thermal modes have their energy, and hops conserve it', async () => {
    const { totalEnergy, hops, warnings } = await runPoint(backend, {
      ...JOB,
      method: 'fssh',
      initial: { position: 0, wigner: { temperature: '0.5 hartree', frequency: 1 }, state: { diabatic: 0 } },
      trajectories: sampleSize(backend, 50_000),
      observe: ['totalEnergy', 'hops'],
    });
    const energy = [1, ...FREQUENCY.flat()].reduce((sum, omega) => sum + omega / 2 / Math.tanh(omega), 0);
    expectEstimate({ mean: totalEnergy.mean[0], error: totalEnergy.error[0] }, energy);
    expect(hops.mean.at(-1)).toBeGreaterThan(0.1);
    expectClose(totalEnergy.mean.at(-1), totalEnergy.mean[0], 1e-3);
    expect(warnings).toEqual([]);
  });
});

test('rows pass between webgpu and the reference in the middle of a forecast', async () => {
  const initial = {
    position: 0,
    wigner: { temperature: '0.5 hartree', frequency: 1 },
    state: { diabatic: 0 },
  };
  const [{ plan }] = resolveJob({ ...JOB, initial, seed: 1 }).points;
  const batch = { seed: 1, point: 0, first: 0, rows: 4, settings: plan.settings, data: plan.data };
  const backends = [await openGpu(), await ReferenceBackend.open(1)];
  const [device, reference] = await Promise.all(
    backends.map(async (backend) => (await backend.compile(plan.kernel)).createTable(batch)),
  );
  await reference.start();
  await reference.advance(77, 100);
  const expected = await reference.values();

  await device.start();
  await device.advance(21, 100);
  await reference.write(await device.read());
  await reference.advance(40, 100);
  await device.write(await reference.read());
  await device.advance(77, 100);
  const observed = 4 * plan.layout.find(({ listed }) => !listed).offset;
  expectClose(
    [...(await device.values()).slice(0, observed)],
    [...expected.slice(0, observed)],
    rounding('webgpu'),
  );
});

test('a step that is too long for the fastest modes is a warning', () => {
  const job = { ...JOB, initial: AT_REST, every: undefined, until: { time: 10 } };
  expect(resolveJob({ ...job, timestep: 1 }).points[0].plan.warnings).toEqual([
    expect.stringContaining("too long for the bath's fastest modes"),
  ]);
});
