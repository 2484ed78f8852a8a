// Files that other programs wrote, against the frequencies that they printed.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readStructures } from '#src/formats/structures.js';
import { parseInitconds } from '#src/formats/initconds.js';
import { run } from '#src/index.js';
import { readConfigurations } from '#src/initial/configurations.js';
import { readMolecule } from '#src/job/model/molecule.js';
import { DALTON, FEMTOSECOND, WAVENUMBERS_PER_HARTREE } from '#src/numerics/constants.js';
import { dot } from '#src/numerics/numbers.js';
import { scratchFolder } from '../support/cli.js';
import { written } from '../support/molecules.js';
import { expectClose } from '../support/physics.js';

const sample = (name) => join(process.env.HOPSWARM_SHARED, 'samples/foreign', name);
const ATOMS = 'O 0.01 0.02 0.1173\nH 0.1 0.7572 -0.4692\nH -0.03 -0.7572 -0.4792\n';

function printed(path, row) {
  const rows = [...readFileSync(path, 'utf8').matchAll(row)];
  return rows.flatMap(([, numbers]) => numbers.trim().split(/\s+/).map(Number)).filter((value) => value > 10);
}

function expectWavenumbers(keys, expected, tolerance) {
  const { oscillator, warnings } = readMolecule(keys);
  const found = oscillator.frequency.map((omega) => omega * WAVENUMBERS_PER_HARTREE);
  expect([found.length, warnings]).toEqual([expected.length, []]);
  expectClose(found, expected, tolerance);
}

function runIn(folder, program, ...words) {
  const env = { ...process.env, OMP_NUM_THREADS: '1' };
  return execFileSync(program, words, { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' });
}

const GAUSSIAN = /Frequencies -- (.*)/g;

test.each([
  ['g16-dvb.log', 'g16-dvb.log', GAUSSIAN],
  ['g98.out', 'g98.out', GAUSSIAN],
  ['hessian', 'g98.out', GAUSSIAN],
  ['orca-h2o.hess', 'orca-h2o.hess', /^ +\d +(\d+\.\d{6})$/gm],
])('%s has the frequencies that stand in %s', (file, listing, row) => {
  expectWavenumbers({ file: sample(file) }, printed(sample(listing), row), 1e-4);
});

test("the modes of Gaussian's archive, turned into the standard orientation, are those of its HPModes", () => {
  const [{ vibrations }] = readStructures(sample('g16-dvb.log'));
  const { oscillator, mass } = readMolecule({ file: sample('g16-dvb.log') });
  for (const [n, displacement] of vibrations.displacements.entries()) {
    const weighted = displacement.map((x, k) => x * Math.sqrt(mass[k]));
    expect(Math.abs(dot(weighted, oscillator.modes[n])) / Math.hypot(...weighted)).toBeGreaterThan(0.9999);
  }
});

test("Gaussian's fchk has the frequencies that NumPy finds", () => {
  const { frequency } = readMolecule({ file: sample('g09-dvb.fchk') }).oscillator;
  const some = [0, 1, 26, 53].map((n) => frequency[n] * WAVENUMBERS_PER_HARTREE);
  expectClose(some, [52.759, 83.9241, 1105.5627, 3549.6696], 1e-3);
});

test("SHARC's geom and veloc are one start, and its initconds may list states in any order", () => {
  const model = readMolecule({ file: sample('geom') });
  const { positions, momenta } = readConfigurations(
    { file: sample('geom'), velocities: sample('veloc') },
    model,
  );
  expectClose([positions[0][1], momenta[0][1]], [-0.00777129, 0.0005359 * 31.97207 * DALTON], 1e-9);
  const [{ isSelected }] = parseInitconds(readFileSync(sample('initconds.excited'), 'utf8')).samples;
  expect(isSelected).toEqual([false, false, false, false, true]);
});

test("NWChem's output and .hess of a deuterated cation have the frequencies that it prints", () => {
  const folder = scratchFolder();
  const geometry = `geometry\n${ATOMS.replace('-0.4692', '-0.4692 mass 2.014')}end`;
  const tasks = 'basis\n* library sto-3g\nend\nscf; doublet; uhf; end\ntask scf optimize\ntask scf freq';
  written('w.nw', `start w\ncharge 1\n${geometry}\n${tasks}\n`, folder);
  const file = written('w.out', runIn(folder, 'nwchem', 'w.nw'), folder);
  const expected = printed(file, /P\.Frequency(.*)/g);
  expectWavenumbers({ file }, expected, 1e-6);
  // Its own projection of the rotations moves the bend by 0.18 cm⁻¹.
  expectWavenumbers({ file, hessian: join(folder, 'w.hess') }, expected, 0.2);
  expect(readMolecule({ file }).molecule).toMatchObject({ charge: 1, multiplicity: 2 });
});

test("xtb's Hessian has the frequencies that it prints, and its velocities move its atoms", () => {
  const folder = scratchFolder();
  written('w.xyz', `3\n\n${ATOMS}`, folder);
  written('md.inp', '$md\n time=0.003\n step=1\n dump=1\n velo=true\n hmass=1\n shake=0\n$end\n', folder);
  runIn(folder, 'xtb', 'w.xyz', '--ohess');
  const keys = { file: join(folder, 'xtbopt.xyz'), hessian: join(folder, 'hessian') };
  expectWavenumbers(keys, printed(join(folder, 'g98.out'), GAUSSIAN), 1e-3);
  runIn(folder, 'xtb', 'xtbopt.xyz', '--md', '-I', 'md.inp');
  const [, before, after] = readStructures(join(folder, 'xtb.trj'));
  const moved = after.geometry.map((x, k) => (x - before.geometry[k]) / FEMTOSECOND);
  // Its thermostat scales the velocities between steps, by far less than another unit would.
  expect(dot(moved, after.velocities) / dot(moved, moved)).toBeCloseTo(1, 0);
});

test('xtb runs on the masses, the charge and the unit that an XYZ file states', async () => {
  const point = async (task, text) =>
    (await run({ task, model: { engine: 'xtb', molecule: written('a.xyz', text) } }, { threads: 1 }))
      .points[0];
  const heavy = '2\nProperties=species:S:1:pos:R:3:masses:R:1\nH 0 0 0 2.0141\nH 0 0 0.75 2.0141\n';
  const anion = '2\ncharge=-1\nO 0 0 0\nH 0 0 0.97\n';
  const inBohr = '3\npositions{atomic_unit}\nO 0 0 0.22167\nH 0 1.43090 -0.88666\nH 0 -1.43090 -0.88666\n';
  expectClose((await point('frequencies', heavy)).frequencies[0] * WAVENUMBERS_PER_HARTREE, 2655.5, 1);
  expectClose((await point('surface', anion)).energies, [-4.68161], 1e-5);
  expectClose((await point('surface', inBohr)).energies, [-5.07037], 1e-5);
});
