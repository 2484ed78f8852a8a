import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { outputNames } from '#src/formats/folder.js';
import { readStructures } from '#src/formats/structures.js';
import { formatXyz } from '#src/formats/xyz.js';
import { run } from '#src/index.js';
import { readLvcModel } from '#src/job/model/lvc.js';
import { EV_PER_HARTREE } from '#src/numerics/constants.js';
import { byAtom, cartesianPosition } from '#src/models/molecule.js';
import { structureAt } from '#src/report/structure.js';
import { hasSeparateFiles } from '#src/tasks/dynamics/record.js';
import { PYRAZINE, saved, written } from '../support/molecules.js';
import { BACKENDS, expectClose, rounding, runPoint } from '../support/physics.js';

const V0 = join(PYRAZINE.file, '../V0.txt');
const { molecule, mass } = readLvcModel(PYRAZINE);
const JOB = { model: PYRAZINE, method: 'lzbl', timestep: 10, until: { time: 100 }, every: 50, seed: 1 };

function surfaceAt(blocks, keys = {}) {
  const file = written('LVC.template', `$HOME/V0.txt\n2 0 1\n${blocks.replaceAll('; ', '\n')}\n`);
  return run({ task: 'surface', model: { file, v0: V0, ...keys }, at: [[2, 3, 5]] });
}

test('each block adds its term, to its own multiplicity and once', async () => {
  const blocks =
    'epsilon; 2; 1 2 0.5; 3 1 0.7; eta; 1; 1 1 2 0.01; kappa; 2; 1 1 9 0.02; 3 1 17 0.1; ' +
    'lambda; 2; 1 1 2 13 0.03; 1 2 1 13 0.03; gamma; 3; 1 2 2 9 17 0.001; 1 2 2 17 9 0.001; 1 1 2 13 13 0.002';
  const well = (0.074 * 4 + 0.118 * 9 + 0.126 * 25) / 2 / EV_PER_HARTREE;
  const coupling = 0.01 + 0.03 * 3 + 0.002 * 9;
  const singlets = await surfaceAt(blocks);
  expect(singlets.coordinates).toEqual(['q9', 'q13', 'q17']);
  expectClose(
    singlets.points[0].diabatic,
    [
      [well + 0.04, coupling],
      [coupling, well + 0.52],
    ],
    1e-8,
  );
  expectClose((await surfaceAt(blocks, { multiplicity: 3 })).points[0].energies, [well + 1.2], 1e-8);
});

test.each([
  ['kappa; 1; 1 3 9 0.1', {}, /line 5: there is no state 3/],
  ['kappa; 1; 1 1 31 0.1', {}, /line 5: there is no mode 31/],
  ['kappa; 1; 1 1 9 0.1; 1 2 9 0.1', {}, /line 6: .* more rows than its count/],
  ['lambda; 2; 1 1 2 9 0.1; 1 2 1 9 0.2', {}, /line 6: .* another value/],
  ['kapa; 0', {}, /Did you mean "kappa"/],
  ['kappa; 0', { multiplicity: 2 }, /no states of multiplicity 2, only of 1, 3/],
  ['kappa; 0', { v0: undefined }, /give model.v0/],
])('a template with "%s" and %j is refused', async (blocks, keys, message) => {
  await expect(surfaceAt(blocks, keys)).rejects.toThrow(message);
});

test.each([
  ['kappa; 0; lambda; 0; lambda_soc; 0', /spin-orbit couplings are not used/],
  ['kappa; 1; 1 1 7 0.1; lambda; 0', /without a frequency \(7\)/],
  ['epsilon; 1; 1 2 0.1; kappa; 0', /no lambda block.*cut short/],
])('a template with "%s" gets a warning', async (blocks, message) => {
  expect((await surfaceAt(blocks)).warnings).toContainEqual(expect.stringMatching(message));
});

const minus = (a, b) => a.map((x, k) => x - b[k]);
const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
const cross = (a, b) =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const unit = (a) => a.map((x) => x / Math.hypot(...a));

/** Seen along b→c, the clockwise turn from a to d. */
function dihedral([a, b, c, d]) {
  const axis = unit(minus(c, b));
  const [near, far] = [minus(a, b), minus(d, c)].map((arm) =>
    minus(
      arm,
      axis.map((x) => x * dot(arm, axis)),
    ),
  );
  return Math.atan2(dot(cross(near, far), axis), dot(near, far));
}

describe.each(BACKENDS)('%s', (backend) => {
  test('given thresholds decide a Landau-Zener hop', async () => {
    const [slope, coupling, speed] = [0.01, 0.001, 0.01];
    const chance = Math.exp((-Math.PI * coupling ** 2) / (slope * speed));
    const { points } = await run(
      {
        ...JOB,
        model: {
          coordinates: ['x'],
          mass: 1e9,
          potential: [
            [`${slope} * x`, coupling],
            [coupling, `-${slope} * x`],
          ],
        },
        method: { name: 'lzbl', thresholds: [0] },
        initial: { position: -0.5, momentum: 1e9 * speed, state: { adiabatic: 1 } },
        timestep: 1,
        every: undefined,
        trajectories: 8,
        observe: ['hops'],
        sweep: { 'method.thresholds[0]': [chance - 0.01, chance + 0.01] },
      },
      { backend },
    );
    expect(points.map(({ observables }) => observables.hops.mean)).toEqual([1, 0]);
  });

  test('configurations start on their own states, and bonds, angles and dihedrals are those of their atoms', async () => {
    const position = [1, 2, -1.5];
    const atoms = byAtom(cartesianPosition(molecule, position));
    const listed = [2, 1, 2, 2].map((state) => ({
      current_state: state,
      atoms: atoms.map(([x, y, z], i) => ({
        atomic_number: molecule.atomicNumbers[i],
        // Turned and moved, which must make no difference.
        xyz_coordinates: [-y + 3, z, -x].map((value) => value * 0.529177210903),
      })),
    }));
    const file = written('starts.json', JSON.stringify({ molecules: listed }));
    const point = await runPoint(backend, {
      ...JOB,
      initial: { configurations: { file } },
      trajectories: 4,
      observe: [
        'adiabaticPopulation',
        'position',
        { bond: [0, 1] },
        { angle: [1, 0, 5] },
        { dihedral: [6, 1, 5, 9] },
        { name: 'trans', dihedral: [6, 1, 0, 5] },
      ],
    });
    expect(point.adiabaticPopulation.mean[0]).toEqual([0, 0.25, 0.75]);
    expectClose(point.position.mean[0], position, 1e-3);
    const seen = byAtom(cartesianPosition(molecule, point.position.mean[0]));
    const [first, second] = [1, 5].map((i) => minus(seen[i], seen[0]));
    const turn = (...four) => dihedral(four.map((i) => seen[i]));
    expectClose(
      ['bond_0_1', 'angle_1_0_5', 'dihedral_6_1_5_9', 'trans'].map((name) => point[name].mean[0]),
      [
        Math.hypot(...first),
        Math.acos(dot(unit(first), unit(second))),
        turn(6, 1, 5, 9),
        (turn(6, 1, 0, 5) + 2 * Math.PI) % (2 * Math.PI),
      ],
      rounding(backend),
    );
    expect(Math.abs(turn(6, 1, 5, 9))).toBeGreaterThan(0.1);
  });
});

test.each([
  [{ observe: [{ bond: [0, 10] }] }, /different atoms, counted from 0 to 9/],
  [{ observe: [{ angle: [0, 1] }] }, /3 atoms/],
  [{ model: 'pyrazine', observe: [{ bond: [0, 1] }] }, /needs a model that has atoms/],
  [{ initial: { state: { adiabatic: 'listed' } } }, /listed needs/],
])('a job with %j is refused', async (changes, message) => {
  await expect(run({ ...JOB, initial: { wigner: {} }, ...changes })).rejects.toThrow(message);
});

test('configurations with their atoms in another order are refused', async () => {
  const structure = structureAt(molecule, [0, 0, 0]);
  const file = written('a.xyz', formatXyz({ ...structure, atoms: structure.atoms.toReversed() }, {}));
  await expect(run({ ...JOB, initial: { configurations: { file } } })).rejects.toThrow(
    /has H as atom 0, and the model N/,
  );
});

test('a recorded trajectory reads back from XYZ, H5MD and JSON', async () => {
  const job = { ...JOB, initial: { wigner: {}, state: { adiabatic: 2 } }, trajectories: 2 };
  const { result, folder, path } = await saved({ ...job, record: { trajectories: [1] } });
  const [{ position, momentum, kineticEnergy, activeState }] = result.points[0].recorded;
  for (const ending of ['xyz', 'h5', 'json']) {
    const file = path(`trajectory_1.${ending}`);
    const frames = readStructures(file);
    expectClose(
      frames.map(({ geometry }) => geometry),
      position.map((q) => cartesianPosition(molecule, q)),
      1e-9,
    );
    expect(frames.map(({ state }) => state)).toEqual(activeState);
    if (ending === 'xyz') continue;
    const kinetic = ({ velocities }) =>
      velocities.reduce((sum, v, k) => sum + (molecule.masses[Math.floor(k / 3)] * v * v) / 2, 0);
    // The file's modes have four decimals.
    expectClose(frames.map(kinetic), kineticEnergy, 1e-3 * kineticEnergy[0]);
    const again = await runPoint('cpu', {
      ...job,
      initial: { configurations: { file } },
      trajectories: 1,
      observe: ['velocity'],
    });
    expectClose(
      again.velocity.mean[0],
      momentum[0].map((p, k) => p / mass[k]),
      1e-6,
    );
  }
  expect(readFileSync(path('pop.txt'), 'utf8')).toMatch(/^0\.000 0\.0 0\.0 1\.0\n1\.209 /);
  expect(outputNames(folder)).toContain('trajectory_1.h5');
});

test('a large record has no files for each trajectory, unless the job asks for them', async () => {
  const job = {
    ...JOB,
    initial: { wigner: { temperature: '0 K' } },
    until: { time: 10 },
    every: 10,
    trajectories: 101,
  };
  const own = ({ folder }) => outputNames(folder).filter((name) => name.startsWith('trajectory_'));
  const large = await saved({ ...job, record: { trajectories: 101 } });
  expect(own(large)).toEqual([]);
  expect(outputNames(large.folder)).toContain('trajectories.h5');
  expect(large.result.warnings.join()).toContain('record.separateFiles');
  expect(own(await saved({ ...job, record: { trajectories: 2, separateFiles: false } }))).toEqual([]);
  expect(hasSeparateFiles({ separateFiles: true }, 500) && hasSeparateFiles({}, 100)).toBe(true);
});

test('a diatomic has one vibration, and its rotations add no zero-point energy', async () => {
  const bond = { name: 'harmonic', forceConstant: 0.4, equilibrium: 1.4 };
  const { points } = await run({
    task: 'frequencies',
    model: { name: 'diatomic', bond, masses: [2000, 2000] },
  });
  expect(points[0].frequencies).toEqual([expect.closeTo(0.02, 9)]);
  expect(points[0].zeroPointEnergy).toBeCloseTo(0.01, 9);
});
