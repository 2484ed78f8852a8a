// What a molecule's file says about itself is used, or the run says that it is not.
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseAtom } from '#src/formats/elements.js';
import { createHdf5 } from '#src/formats/hdf5.js';
import { formatXyz } from '#src/formats/xyz.js';
import { run } from '#src/index.js';
import { listedStart, readConfigurations } from '#src/initial/configurations.js';
import { readHessianModel } from '#src/job/model/hessian.js';
import { moleculeOf } from '#src/job/model/molecule.js';
import { atomCoordinateNames, perAxis } from '#src/models/molecule.js';
import { ANGSTROM, DALTON, EV_PER_HARTREE, FEMTOSECOND } from '#src/numerics/constants.js';
import { moleculeIn as read, written } from '../support/molecules.js';
import { expectClose } from '../support/physics.js';
import * as files from '../support/program-files.js';

const WATER = files.water();
const water = (comment, more?) => files.xyz(WATER, comment, more);
const columns = (more) => `Properties=species:S:1:pos:R:3:${more}`;
const inBohr = (comment) =>
  files.xyz({ ...WATER, geometry: WATER.geometry.map((x) => x * ANGSTROM) }, comment);
const LATTICE = 'Lattice="5 0 0 0 6 0 0 0 7"';

describe('the comment of an XYZ file', () => {
  test.each([
    ['charge=-1 pbc="F F F"', -1, 2],
    ['Charge: +1, Multiplicity: 4', 1, 4],
    ['total_charge="2.0" mult=3', 2, 3],
    ['water, charge 2+', 2, 1],
    ['charge=0 spin=3', 0, 3],
    ['charge=1 spin=1', 1, 2],
    ['chrg=0 uhf=2', 0, 3],
    ['discharge=1 Mulliken charge: 1', 0, 1],
  ])('%s has a charge of %i and multiplicity %i', (comment, charge, multiplicity) => {
    expect(read(water(comment))).toMatchObject({ molecule: { charge, multiplicity }, warnings: [] });
  });

  test.each([
    'units=bohr',
    'length_unit="a.u."',
    'positions{atomic_unit}',
    'water (Bohr)',
    'coordinates in atomic units',
  ])('%s means bohr', (comment) => {
    const { molecule, warnings } = read(inBohr(comment));
    expectClose(molecule.geometry, WATER.geometry, 1e-9);
    expect(warnings).toEqual([]);
  });

  test.each([
    'r = 1.8 bohr',
    'E = -76.4 a.u.',
    'energy in a.u.',
    'gradient in Eh/bohr',
    'converted from bohr',
    'Au',
    'bohr.xyz',
  ])('%s leaves Å', (comment) => expectClose(read(water(comment)).molecule.geometry, WATER.geometry, 1e-9));

  test('has a cell along the vectors that are periodic', () => {
    const cellOf = (comment) => read(water(comment)).molecule.cell;
    const [a, b] = [
      [5 * ANGSTROM, 0, 0],
      [0, 6 * ANGSTROM, 0],
    ];
    expect(cellOf(LATTICE)).toEqual({ vectors: [a, b, [0, 0, 7 * ANGSTROM]], periodic: [true, true, true] });
    expect(cellOf('pbc=[T, T, F] lattice=[[5, 0, 0], [0, 6, 0], [0, 0, 0]]')).toEqual({
      vectors: [a, b, [0, 0, 1]],
      periodic: [true, true, false],
    });
    expect(cellOf(`${LATTICE} pbc="F F F"`)).toBeUndefined();
  });

  test.each([
    ['-1 2', {}, 'may have charge -1 and multiplicity 2, which is not used'],
    ['charge=0.5', {}, 'its charge of 0.5 is not used'],
    ['spin=2', {}, 'taken for multiplicity 3'],
    ['# CELL(abcABC): 20 20 20 90 90 90', {}, 'the cell in its comment is not used'],
    ['charge=1', { charge: -1 }, 'its charge is 1, but molecule.charge, -1, is used'],
    ['multiplicity=3', { multiplicity: 1 }, 'its multiplicity is 3, but molecule.multiplicity, 1, is used'],
    ['units=bohr', { lengthUnit: 'angstrom' }, "its lengths are in bohr, but the job's lengthUnit is used"],
  ])('%s with %j gets a warning', (comment, keys, warning) => {
    expect(read(water(comment), keys).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test('that we write keeps the charge and the cell', () => {
    const { molecule } = read(water(`${LATTICE} pbc="T F T" charge=2 multiplicity=3`));
    const again = read(formatXyz({ ...molecule, atoms: molecule.symbols.map(parseAtom) }, {}));
    expect(again.molecule).toEqual(molecule);
  });
});

test('the columns of extended XYZ give masses, a charge and a spin, in any order', () => {
  const properties = 'Properties=masses:R:1:pos:R:3:Z:I:1:initial_charges:R:1:initial_magmoms:R:1';
  const { molecule, warnings } = read(`2\n${properties}\n18.0 0 0 0 8 0.6 1.5\n2.0141 0 0 1 1 0.4 0.5\n`);
  expect(molecule).toMatchObject({
    symbols: ['O', 'H'],
    masses: [18 * DALTON, 2.0141 * DALTON],
    charge: 1,
    multiplicity: 3,
  });
  expect(warnings).toEqual([]);
  expect(() => read(water(columns('masses:R:1')))).toThrow('line 3: Properties lists 5 columns');
});

test('bonds that are absurd get a warning, which the right unit ends', () => {
  expect(read(inBohr('')).warnings).toEqual([expect.stringMatching(/too far .* 1\.79 Å apart.*lengthUnit/)]);
  expect(read(water(''), { lengthUnit: 'bohr' }).warnings).toEqual([expect.stringContaining('too close')]);
  expect(read(inBohr(''), { lengthUnit: 'bohr' }).warnings).toEqual([]);
  for (const pair of ['Ar 0 0 0\nAr 0 0 3.8', 'Cr 0 0 0\nCr 0 0 1.68', 'H 0 0 0\nH 0 0 0.74'])
    expect(read(`2\n\n${pair}\n`).warnings).toEqual([]);
  expect(read('2\nLattice="3 0 0 0 3 0 0 0 3"\nC 0 0 0\nC 2.1 2.1 2.1\n').warnings).toEqual([]);
});

test("MLatom's JSON has a cell, and a Molden file's orbitals suggest a charge", () => {
  const atoms = [{ atomic_number: 2, xyz_coordinates: [0, 0, 0] }];
  const { cell } = read(JSON.stringify({ atoms, H0: -2.9, cell: [4, 4, 5], pbc: true })).molecule;
  expect(cell.vectors[2]).toEqual([0, 0, 5 * ANGSTROM]);
  const molden =
    '[Molden Format]\n[Atoms] AU\nHe 1 2 0 0 0\n[MO]\nOccup= 1.0\n[FREQ]\n[FR-COORD]\nHe 0 0 0\n[FR-NORM-COORD]\n';
  expect(read(molden).warnings).toEqual([expect.stringContaining('may have charge 1')]);
  expect(read(molden, { charge: 1 }).warnings).toEqual([]);
});

test("mudslide's Hessian says what it does not read, and what cannot be in atomic units", () => {
  const document = {
    x0: WATER.geometry,
    H0: WATER.hessian,
    mass: WATER.masses.flatMap((m) => [m, m, m]),
    atom_types: WATER.symbols,
  };
  const { molecule, warnings } = readHessianModel({
    file: written('h.json', JSON.stringify({ ...document, charge: 1, units: 'amu' })),
  });
  expect(molecule.charge).toBe(1);
  expect(warnings.join()).toMatch(/key units is not read.*too small for atoms/);
});

describe('starts', () => {
  const molecule = moleculeOf({ atoms: WATER.symbols.map(parseAtom), geometry: WATER.geometry });
  const model = { molecule, coordinates: atomCoordinateNames(3), mass: perAxis(molecule.masses) };
  const VELOCITIES = WATER.geometry.map((x) => x / 1000);
  const MOMENTA = VELOCITIES.map((v, k) => v * model.mass[k]);
  const row = (values, unit) => (i) =>
    values
      .slice(3 * i, 3 * i + 3)
      .map((value) => value / unit)
      .join(' ');
  const from = (text, keys = {}, draws = false) =>
    readConfigurations({ file: written('starts', text), ...keys }, model, draws);

  test("have ASE's momenta, whose square over twice the mass in daltons is in eV", () => {
    const text = water(columns('momenta:R:3'), (i) => (i === 1 ? '0.3 0 0' : '0 0 0'));
    const [momenta] = from(text).momenta;
    expect((momenta[3] ** 2 / (2 * DALTON)) * EV_PER_HARTREE).toBeCloseTo(0.3 ** 2 / 2, 12);
    expect(from(text, {}, true)).toMatchObject({ warnings: [expect.stringContaining('boltzmann replaces')] });
  });

  test.each([columns('velo:R:3'), ''])("have velocities in the job's unit: %j", (comment) => {
    const text = water(comment, row(VELOCITIES, ANGSTROM / FEMTOSECOND));
    expect(from(text).momenta).toBeUndefined();
    expectClose(from(text, { velocityUnit: 'angstrom/fs' }).momenta, [MOMENTA], 1e-10);
  });

  test("have the velocities of xtb's trajectory", () => {
    const frame = water(' energy: -5.07 gnorm: 0.03 xtb: 6.5.1 (unknown)') + files.veloc(VELOCITIES);
    expectClose(from(frame + frame).momenta, [MOMENTA, MOMENTA], 1e-10);
    expect(() => from(frame.slice(0, -46))).toThrow('three velocities for each of 3 atoms');
  });

  test("have SHARC's veloc, which is never taken for positions", () => {
    const velocities = written('veloc', files.veloc(VELOCITIES));
    const file = written('geom', files.geom(WATER), dirname(velocities));
    const { positions, momenta } = from('', { file, velocities });
    expectClose([positions, momenta], [[WATER.geometry], [MOMENTA]], 1e-10);
    expect(from('', { file }).warnings).toEqual([expect.stringContaining('veloc beside it is not read')]);
    const inModes = { ...model, coordinates: ['q7', 'q8', 'q9'] };
    expect(() => readConfigurations({ file: written('any', files.veloc(VELOCITIES)) }, inModes)).toThrow(
      "SHARC's veloc",
    );
  });

  test("are those of Newton-X's conditions that lie in its window, on their state", () => {
    const conditions = ['NO', 'YES', 'YES'].map((answer, n) => ({
      answer,
      velocities: VELOCITIES.map((v) => n * v),
    }));
    const text = files.finalOutput(WATER, conditions);
    const { momenta, states } = from(text);
    expectClose(momenta, [MOMENTA, MOMENTA.map((p) => 2 * p)], 1e-10);
    expect([states, listedStart(written('final_output', text))]).toEqual([[1, 1], { adiabatic: 'listed' }]);
    expect(() => from(text.slice(0, -150))).toThrow('cut short');
  });

  test('say if they are of another charge, or in another unit', () => {
    expect(from(water('charge=1')).warnings).toEqual([
      expect.stringContaining("its charge is 1, but the model's, 0"),
    ]);
    expect(from(inBohr('')).warnings).toEqual([expect.stringContaining('lengthUnit')]);
    expectClose(from(inBohr(''), { lengthUnit: 'bohr' }).positions, [WATER.geometry], 1e-9);
  });
});

describe('dynamics', () => {
  const engine = {
    evaluate: () => ({ energies: [0], gradients: [[0, 0, 0]] }),
  };
  const flight = (molecule, keys = {}) =>
    run(
      {
        model: { engine, molecule },
        method: 'classical',
        initial: { momentum: 0 },
        timestep: 1,
        until: { time: 1 },
        trajectories: 1,
        observe: ['position'],
        ...keys,
      },
      { backend: 'cpu', threads: 1 },
    );

  test("wraps into the cell of the molecule's file, even if that is H5MD by another name", async () => {
    const file = written('trajectory', '');
    await createHdf5(file, (root) => {
      const all = root.create_group('particles').create_group('all');
      all.create_dataset({ name: 'species', data: Int32Array.of(2) });
      all
        .create_group('position')
        .create_dataset({ name: 'value', data: Float64Array.of(6, 1, 1), shape: [1, 1, 3] });
      const box = all.create_group('box');
      box.create_attribute('boundary', ['periodic', 'periodic', 'periodic']);
      box.create_dataset({ name: 'edges', data: Float64Array.of(5, 6, 7) });
    });
    for (const molecule of [file, written('a.xyz', `1\n${LATTICE}\nHe 6 1 1\n`)]) {
      const { points } = await flight(molecule);
      expectClose(points[0].observables.position.mean, [ANGSTROM, ANGSTROM, ANGSTROM], 1e-9);
    }
  });

  test("says if a file's velocities or cell are not used", async () => {
    const moving = written('a.xyz', `1\n${columns('momenta:R:3')}\nHe 0 0 0 1 0 0\n`);
    expect((await flight(moving)).warnings.join()).toMatch('its velocities are not used');
    expect((await flight(moving, { initial: { configurations: { file: moving } } })).warnings).toEqual([]);
    const configurations = { file: written('b.xyz', `1\n${LATTICE}\nHe 0 0 0\n`) };
    expect((await flight(moving, { initial: { configurations } })).warnings.join()).toMatch(
      'its cell is not used',
    );
  });
});
