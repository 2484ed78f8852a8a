import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { readMolecule } from '#src/job/model/molecule.js';
import { KELVIN } from '#src/job/keys/units.js';
import { DALTON, EV_PER_HARTREE } from '#src/numerics/constants.js';
import { minimise } from '#src/tasks/molecule/optimise/minimise.js';
import { adiabaticSurface } from '#src/tasks/molecule/surface.js';
import { mean, PYRAZINE, saved, written } from '../support/molecules.js';
import {
  BACKENDS,
  expectClose,
  expectEstimate,
  expectShares,
  runPoint,
  sampleSize,
} from '../support/physics.js';

const [O, C] = [15.99491461957 * DALTON, 12 * DALTON];
const [STRETCH, BEND] = [1, 0.04];

/** O–C–O along z, with a spring in each bond and one on the bend, as a Hessian file. */
function linearMolecule(bend = BEND) {
  const vector = (entries) => Array.from({ length: 9 }, (_, k) => entries[k] ?? 0);
  const springs = [
    [STRETCH, vector({ 2: 1, 5: -1 })],
    [STRETCH, vector({ 5: 1, 8: -1 })],
    [bend, vector({ 0: 1, 3: -2, 6: 1 })],
    [bend, vector({ 1: 1, 4: -2, 7: 1 })],
  ];
  const H0 = vector({}).map((_, i, all) =>
    all.map((_, j) => springs.reduce((sum, [k, s]) => sum + k * s[i] * s[j], 0)),
  );
  const keys = {
    x0: vector({ 2: -2.2, 8: 2.2 }),
    H0,
    mass: [O, C, O].map((m) => [m, m, m]),
    atom_types: ['O', 'C', 'O'],
  };
  return { name: 'hessian', file: written('co2.json', JSON.stringify(keys)) };
}

const FREQUENCIES = [
  BEND * (2 / O + 4 / C),
  BEND * (2 / O + 4 / C),
  STRETCH / O,
  STRETCH * (1 / O + 2 / C),
].map(Math.sqrt);

/** The mean energy of a mode, half of which is kinetic. */
function modeEnergy(omega, kelvin) {
  return omega / 2 / Math.tanh(omega / (2 * kelvin * KELVIN));
}

test("the minimum of Rosenbrock's valley is found", async () => {
  const surface = async (positions) =>
    positions.map(([x, y]) => ({
      energy: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
      gradient: [2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x)],
    }));
  const { position, converged } = await minimise(surface, [-1.2, 1], [0.5, 0.5], {
    tolerance: 1e-8,
    maxSteps: 100,
  });
  expect(converged).toBe(true);
  expectClose(position, [1, 1], 1e-7);
});

test("a state counts by its energy, whatever the provider's order", async () => {
  const evaluate = async (queries) =>
    queries.map(({ position: [x], gradients }) => ({
      energies: [x, -x],
      gradients: [[1], [-1]].map((g, i) => (gradients.includes(i) ? g : null)),
    }));
  expect(await adiabaticSurface({ evaluate }, 0)([[2], [-3]])).toEqual([
    { energy: -2, gradient: [-1] },
    { energy: -3, gradient: [1] },
  ]);
});

test('S1 of pyrazine has its minimum at −κ/ω, and its coupling mode is softened by 2λ²/ΔE', async () => {
  const { points, warnings } = await run({
    task: 'frequencies',
    model: PYRAZINE,
    state: 1,
    tolerance: 1e-10,
    step: 1e-4,
  });
  const [q6a, q1] = [0.105 / 0.074, -0.037 / 0.126];
  const gap = 0.9 + (0.149 + 0.105) * q6a - (0.254 + 0.037) * q1;
  expectClose(points[0].position, [q6a, 0, q1], 1e-6);
  const soft = Math.sqrt(0.118 * (0.118 - (2 * 0.262 ** 2) / gap));
  expectClose(
    points[0].frequencies.map((omega) => omega * EV_PER_HARTREE),
    [soft, 0.074, 0.126],
    1e-6,
  );
  expect(warnings).toEqual([]);
});

test('an optimisation that stops early says so', async () => {
  const { points, warnings } = await run({ task: 'optimise', model: PYRAZINE, state: 1, maxSteps: 1 });
  expect([points[0].converged, warnings]).toEqual([false, [expect.stringContaining('not stationary')]]);
});

test('a linear molecule has 3N − 5 modes, which read back from both files', async () => {
  const position = [0, 0, -2.4, 0, 0, 0.1, 0, 0, 2.3];
  const { result, path } = await saved({ task: 'frequencies', model: linearMolecule(), position });
  expectClose(result.points[0].frequencies, FREQUENCIES, 1e-10);
  for (const name of ['frequencies.molden', 'frequencies.json']) {
    const { oscillator, warnings } = readMolecule({ file: path(name) });
    expectClose(oscillator.frequency, FREQUENCIES, 1e-9);
    expectClose(oscillator.modes, result.points[0].modes, 1e-7);
    expect(warnings).toEqual([]);
  }
  const [z0, z1, z2] = readMolecule({ file: path('optimised.xyz') }).molecule.geometry.filter(
    (_, k) => k % 3 === 2,
  );
  expectClose([z1 - z0, z2 - z1], [2.2, 2.2], 2e-5);
});

test('imaginary modes are reported, and the others keep their own vectors', async () => {
  const { result, path } = await saved({ task: 'frequencies', model: linearMolecule(-BEND) });
  expect(result.warnings.join()).toMatch(/imaginary frequencies \([\d.]+i, [\d.]+i cm/);
  const { oscillator } = readMolecule({ file: path('frequencies.molden') });
  expectClose(oscillator.frequency, FREQUENCIES.slice(2), 1e-9);
  expectClose(oscillator.modes, result.points[0].modes.slice(2), 1e-7);
});

test.each([0, 2000])('initial conditions at %d K have the energy of theory in each mode', async (kelvin) => {
  const [model, count] = [linearMolecule(), 4000];
  const [{ modes, position: centre }] = (await run({ task: 'frequencies', model })).points;
  const { points, mass } = await run({
    task: 'initial-conditions',
    model,
    count,
    temperature: `${kelvin} K`,
    seed: 1,
  });
  modes.forEach((mode, n) => {
    const half = (along) =>
      mean(points.map((point) => mode.reduce((sum, l, k) => sum + l * along(point, k), 0) ** 2 / 2));
    const kinetic = half(({ momentum }, k) => momentum[k] / Math.sqrt(mass[k]));
    const potential = half(
      ({ position }, k) => FREQUENCIES[n] * Math.sqrt(mass[k]) * (position[k] - centre[k]),
    );
    const expected = modeEnergy(FREQUENCIES[n], kelvin) / 2;
    expectClose([kinetic, potential], [expected, expected], 4 * expected * Math.sqrt(2 / count));
  });
});

describe.each(BACKENDS)('%s', (backend) => {
  test('a Wigner start of a hot linear molecule has the energy of theory', async () => {
    const { kineticEnergy, potentialEnergy, symmetric } = await runPoint(backend, {
      model: linearMolecule(),
      method: 'classical',
      initial: { wigner: { temperature: '2000 K' } },
      timestep: 0.01,
      until: { time: 0.01 },
      trajectories: sampleSize(backend, 50_000),
      observe: [
        'kineticEnergy',
        'potentialEnergy',
        { name: 'symmetric', formula: `${STRETCH / 4} * (z2 - z0 - 4.4)^2` },
      ],
    });
    const halves = FREQUENCIES.map((omega) => modeEnergy(omega, 2000) / 2);
    for (const energy of [kineticEnergy, potentialEnergy]) expectEstimate(energy, 4 * mean(halves));
    expectEstimate(symmetric, halves[2]);
  });
});

describe('the excitation window', () => {
  const job = { task: 'initial-conditions', model: PYRAZINE, count: 1500, seed: 1 };
  const gapOf = ({ energies, state }) => (energies[state] - energies[0]) * EV_PER_HARTREE;

  test('weights states by their oscillator strengths', async () => {
    const { points } = await run({ ...job, window: { centre: '5 eV', halfWidth: '4 eV' } });
    // With f = ⅔ ΔE |μ|², the mean gap is ⟨H²⟩/⟨H⟩ of the bright diabatic state, and each ⟨Q²⟩ is ½.
    const variance = (0.149 ** 2 + 0.254 ** 2 + 0.262 ** 2) / 2;
    expectClose(mean(points.map(gapOf)), 4.84 + variance / 4.84, 4 * Math.sqrt(variance / job.count));
    const [{ oscillatorStrengths, energies, position }] = points;
    const bright = 4.84 + 0.149 * position[0] - 0.254 * position[2];
    expectClose(oscillatorStrengths[1] + oscillatorStrengths[2], ((2 / 3) * bright) / EV_PER_HARTREE, 1e-8);
    expect(energies).toEqual(energies.toSorted((a, b) => a - b));
  });

  test('lists a sample for each of its states, and the dynamics starts on those', async () => {
    const window = { centre: '4.4 eV', halfWidth: '0.4 eV', weights: 'equal' };
    const { result, path } = await saved({ ...job, count: 100, window });
    const { points } = result;
    expect(points.every((point) => Math.abs(gapOf(point) - 4.4) <= 0.4)).toBe(true);
    expect(points.every(({ oscillatorStrengths }) => oscillatorStrengths.length === 3)).toBe(true);
    const twice = points.findIndex(({ sample }, n) => sample === points[n + 1]?.sample);
    expect([points[twice].state, points[twice + 1].state]).toEqual([1, 2]);
    const { adiabaticPopulation, potentialEnergy } = await runPoint('cpu', {
      model: PYRAZINE,
      method: 'lzbl',
      initial: { configurations: { file: path('initial-conditions.json') } },
      timestep: 1,
      until: { time: 1 },
      every: 1,
      trajectories: 100,
      observe: ['adiabaticPopulation', 'potentialEnergy'],
    });
    expectShares(
      adiabaticPopulation.mean[0],
      [0, 1, 2].map((i) => mean(points.map(({ state }) => Number(state === i)))),
      Infinity,
      1e-12,
    );
    expectClose(potentialEnergy.mean[0], mean(points.map(({ energies, state }) => energies[state])), 1e-6);
  });

  test('gives up when it is empty, and says where the states are', async () => {
    await expect(run({ ...job, window: { centre: '9 eV', maxSamples: 100 } })).rejects.toThrow(
      /100 samples gave 0 of 1500 conditions, with state 1 from 3\.\d+ to 4\.\d+ eV/,
    );
  });
});
