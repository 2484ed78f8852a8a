// What a job says reaches its engine, or the run says that it does not. None of these needs an outside program.
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { isSymmetric } from '#src/engines/excitations.js';
import { h5mdBytes } from '#src/formats/h5md.js';
import { InputError, run } from '#src/index.js';
import { aniSchema, buildAni } from '#src/job/model/ani/keys.js';
import { anyModelSchema, buildAnyModel } from '#src/job/model/any.js';
import { ANGSTROM } from '#src/numerics/constants.js';
import { turnedObliquely } from '#src/numerics/oblique-rotation.js';
import { MODELS } from '../support/ani-cases.js';
import { writeSeededModel } from '../support/ani.js';
import { scratchFolder } from '../support/cli.js';
import { cube, DYNAMICS, WATER, xyzFile } from '../support/engines.js';
import { expectClose } from '../support/physics.js';

const LATTICE = 'Lattice="4 0 0 0 4 0 0 0 4" pbc="T T T"';
const PAIR = ['He 0 0 0', 'He 2 2 2'];

function providerOf(model) {
  return buildAnyModel(anyModelSchema.parse(model));
}

/** Two atoms that are held half a period apart along each axis, or that ignore the cell. */
function pairEngine(cells = [], period = undefined) {
  return {
    evaluate({ position, cell }) {
      cells.push(cell);
      const waves = [0, 1, 2].map((axis) => (2 * Math.PI) / (period ?? cell.vectors[axis][axis]));
      const phases = waves.map((k, axis) => k * (position[3 + axis] - position[axis]));
      const slopes = phases.map((phase, axis) => -waves[axis] * Math.sin(phase));
      return {
        energies: [phases.reduce((energy, phase) => energy + Math.cos(phase), 0)],
        gradients: [[slopes.map((slope) => -slope), slopes]],
      };
    },
  };
}

test("requests have the job's cell, or else the file's", async () => {
  const [cells, molecule] = [[], xyzFile(PAIR, LATTICE)];
  const model = { engine: pairEngine(cells), molecule };
  const edges = () => [...new Set(cells.splice(0).map(({ vectors }) => vectors[0][0]))];
  expect((await run({ task: 'surface', model })).warnings).toEqual([]);
  expectClose(edges(), [4 * ANGSTROM], 1e-12);
  const { warnings } = await run({ ...DYNAMICS, model, cell: { vectors: cube(8) } });
  expect(edges()).toEqual([8]);
  expect(warnings.join()).toMatch(/job's cell is used, and differs/);
});

test('an engine that passes over the cell is found out', async () => {
  const model = { engine: pairEngine([], 5), molecule: xyzFile(PAIR) };
  const { warnings } = await run({ ...DYNAMICS, model, cell: { vectors: cube(8) } });
  expect(warnings.join()).toMatch(/is not periodic/);
});

test('a crystal has no free rotations to project out', async () => {
  const model = { engine: pairEngine(), molecule: xyzFile(PAIR, LATTICE) };
  const { points, mass } = await run({ task: 'frequencies', model, optimise: false });
  const omega = (2 * Math.PI) / (4 * ANGSTROM) / Math.sqrt(mass[0] / 2);
  // Central differences are off by (k h)² / 12 of the frequency.
  expectClose(points[0].frequencies, [omega, omega, omega], 1e-5 * omega);
});

test("a program for molecules says that the file's cell is not used", () => {
  const warningsOf = (title) =>
    providerOf({ engine: 'xtb', molecule: xyzFile(WATER, title) }).warnings.join();
  expect(warningsOf(LATTICE)).toMatch(/isolated cluster/);
  expect(warningsOf(LATTICE.replace('T T T', 'F F F'))).not.toMatch(/isolated cluster/);
});

test('a network says that it sees no charge, spin or cell', () => {
  const ani = writeSeededModel(scratchFolder(), 'celu', MODELS.celu).file;
  const warningsOf = (molecule) => buildAni(aniSchema.parse({ ani, molecule })).warnings.join();
  expect(warningsOf(xyzFile(WATER))).toBe('');
  expect(warningsOf({ file: xyzFile(WATER, LATTICE), charge: 2, multiplicity: 3 })).toMatch(
    /charge of 2 and multiplicity of 3.*isolated cluster/,
  );
});

const NWCHEM = { name: 'nwchem', method: 'tddft', functional: 'pbe0', basis: 'sto-3g' };

test.each([
  [{ name: 'xtb', arguments: ['-c', 0] }, { charge: 1 }, /charge there is 0, but the molecule's is 1/],
  [{ name: 'xtb', arguments: ['--uhf', 0] }, { multiplicity: 3 }, /multiplicity there is 1/],
  [{ name: 'xtb', method: 'gfnff' }, { multiplicity: 3 }, /GFN-FF has no spin/],
  [{ name: 'xtb', arguments: ['--gfnff', '--norestart'] }, {}, /bonds anew/],
  [{ name: 'xtb', arguments: ['--gfn', 'ff'] }, {}, /method: gfnff/],
  [{ ...NWCHEM, input: 'CHARGE 0' }, { charge: 1 }, /charge there is 0/],
  [{ ...NWCHEM, input: 'dft; mult 1; end' }, { multiplicity: 3 }, /multiplicity there is 1/],
  [{ ...NWCHEM, input: 'geometry\n He 0 0 0\nend' }, {}, /every position/],
  [{ ...NWCHEM, functional: 'hfexch 0.53 becke88 0.47 lyp 0.73 mp2 0.27' }, {}, /double hybrid/],
])('%j is refused for a molecule with %j', (engine, own, message) => {
  const build = () =>
    providerOf({ engine, states: engine.name === 'xtb' ? 1 : 2, molecule: { file: xyzFile(WATER), ...own } });
  expect(build).toThrow(message);
  expect(build).toThrow(InputError);
});

test("a force field around a triplet need not know the region's spin", () => {
  const engine = { name: 'qmmm', atoms: [0, 1, 2], qm: 'xtb', mm: { name: 'xtb', method: 'gfnff' } };
  expect(providerOf({ engine, molecule: { file: xyzFile(WATER), multiplicity: 3 } }).warnings).toEqual([]);
});

test("Turbomole's occupations are set against the molecule's charge and multiplicity", () => {
  const file = xyzFile(['H 0 0 0', 'I 0 0 1.6']);
  const control = join(dirname(file), 'control');
  const cores = '$atoms\ni 2 \\\n ecp =i def2-ecp\n$ecp\n*\ni def2-ecp\n*\n ncore =  28 lmax = 3\n';
  const warningsOf = (shells, own) => {
    writeFileSync(control, `$coord\n 0 0 0 h\n 0 0 3 i\n${cores}${shells}\n$end\n`);
    return providerOf({ engine: { name: 'turbomole', control }, molecule: { file, ...own } }).warnings;
  };
  const neutral = '$closed shells\n a 1-10,11-13 ( 2 )';
  const cation = '$alpha shells\n a 1-13 ( 1 )\n$beta shells\n a 1-12 ( 1 )';
  expect([warningsOf(neutral), warningsOf(cation, { charge: 1 })]).toEqual([[], []]);
  expect(warningsOf(cation)[0]).toMatch(/a charge of 1, which is used/);
  expect(() => warningsOf(neutral, { charge: 1 })).toThrow(/charge there is 0/);
  expect(() => warningsOf(neutral, { multiplicity: 3 })).toThrow(/multiplicity there is 1/);
  expect(() => warningsOf('$eht charge=-1 unpaired=1', { charge: 1 })).toThrow(/charge there is -1/);
});

test('a symmetry is seen in any orientation', () => {
  const pyramid = [0, 0, 0.7, 1.8, 0, 0, -0.9, 1.56, 0, -0.9, -1.56, 0];
  const flat = [0, 0, 0, 2, 0, 0, -1, 2.5, 0, -1, -3, 0];
  const uneven = [0, 0, 0.7, 1.8, 0, 0, -0.9, 1.8, 0, -0.7, -1.3, 0];
  expect([pyramid, flat, uneven].map((x) => isSymmetric([7, 1, 1, 1], turnedObliquely(x)))).toEqual([
    true,
    true,
    false,
  ]);
});

test('H5MD declares its units, and has the cell', async () => {
  const frame = {
    atoms: [{ symbol: 'He', atomicNumber: 2 }],
    masses: [4],
    geometry: [0, 0, 0],
    velocities: [0, 0, 0],
    cell: { vectors: cube(2 * ANGSTROM), periodic: [true, true, false] },
    time: 0,
    kineticEnergy: 0,
    potentialEnergy: 0,
    energies: [0],
  };
  const path = join(scratchFolder(), 'one.h5');
  writeFileSync(path, await h5mdBytes([frame], 1));
  const file = new (await import('h5wasm/node')).File(path, 'r');
  const [{ version, system }, box] = [file.get('h5md/modules/units').attrs, file.get('particles/all/box')];
  expect([[...version.value], system.value, box.attrs.boundary.value]).toEqual([
    [1, 0],
    'SI',
    ['periodic', 'periodic', 'none'],
  ]);
  expectClose([...box.get('edges').value], cube(2).flat(), 1e-12);
  file.close();
});
