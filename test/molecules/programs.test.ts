import { truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '#src/errors.js';
import { massesOf, parseAtom } from '#src/formats/elements.js';
import { parseFchk } from '#src/formats/fchk.js';
import { parseGaussianInput } from '#src/formats/gaussian-input.js';
import { parseGaussianLog } from '#src/formats/gaussian-log.js';
import { parseGeom } from '#src/formats/geom.js';
import { parseFinalOutput } from '#src/formats/newton-x.js';
import { parseNwchemOutput } from '#src/formats/nwchem.js';
import { parseOrcaHessian } from '#src/formats/orca-hessian.js';
import { decodeText } from '#src/formats/text.js';
import { byAtom } from '#src/models/molecule.js';
import { ANGSTROM, DALTON, WAVENUMBERS_PER_HARTREE } from '#src/numerics/constants.js';
import { cross, dot, norm } from '#src/numerics/numbers.js';
import { moleculeIn as read, RESAVED, written } from '../support/molecules.js';
import { expectClose } from '../support/physics.js';
import * as files from '../support/program-files.js';

const WATER = files.water();
const HEAVY = files.water([15.99491, 2.0141, 1.00783]);
const MIXED = files.water(massesOf(WATER.symbols.map(parseAtom), 'naturalMixture'));

const wavenumbers = ({ oscillator }) => oscillator.frequency.map((omega) => omega * WAVENUMBERS_PER_HARTREE);

/** How far each mode is from the true one, whatever its sign. */
function misses({ oscillator }, { modes }) {
  return modes.map((mode, n) => 1 - Math.abs(dot(mode, oscillator.modes[n])));
}

/** Each writer, with the last digit of its frequencies and what the digits of its modes leave. */
const WITH_MODES = {
  "Gaussian's log": [files.gaussianLog, 1e-4, 1e-8],
  'a log without its archive': [(one) => files.gaussianLog(one, { hasArchive: false }), 1e-4, 5e-3],
  'a log with HPModes': [(one) => files.gaussianLog(one, { hasArchive: false, isPrecise: true }), 1e-4, 1e-8],
  "Gaussian's fchk": [files.fchk, 1e-4, 1e-8],
  "ORCA's .hess": [files.orcaHessian, 1e-6, 1e-8],
  "NWChem's output": [files.nwchemOutput, 1e-2, 1e-8],
};

describe.each(Object.entries(WITH_MODES))('%s', (_, [write, digit, miss]) => {
  test('gives the geometry, the masses and the modes of any molecule', () => {
    const shifts = fc.array(fc.integer({ min: -20, max: 20 }), { minLength: 12, maxLength: 12 });
    const property = fc.property(shifts, fc.constantFrom(1.00783, 2.0141), (moved, light) => {
      const geometry = [0, 0, 0.7, 1.8, 0, -0.2, -0.9, 1.6, -0.4, -1.1, -1.7, -0.1].map(
        (x, k) => x + moved[k] / 200,
      );
      const ammonia = files.springs(['N', 'H', 'H', 'H'], geometry, [14.00307, light, 1.00783, 1.00783]);
      const found = read(write(ammonia));
      expectClose(found.molecule.geometry, geometry, 1e-6);
      expectClose(
        found.molecule.masses.map((mass) => mass / DALTON),
        ammonia.masses,
        1e-9,
      );
      expectClose(wavenumbers(found), ammonia.wavenumbers, digit);
      expect(Math.max(...misses(found, ammonia))).toBeLessThan(miss);
      expect(found.warnings).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 8 });
  });

  test('gives a linear molecule its 3N − 5 modes', () => {
    const diatomic = files.springs(['H', 'F'], [0, 0, 0, 0.6, 0.8, 1.4]);
    const found = read(write(diatomic));
    expectClose(wavenumbers(found), diatomic.wavenumbers, digit);
    expect(found.warnings).toEqual([]);
  });
});

test("a job's masses replace a file's, with a warning, and the modes follow them", () => {
  const found = read(files.gaussianLog(files.water([15.99491, 1.00783, 1.00783])), {
    masses: { 1: '2.0141 u' },
  });
  expectClose(wavenumbers(found), HEAVY.wavenumbers, 2e-3);
  expect(found.warnings).toEqual([expect.stringContaining('atom 1 a mass of 1.0078 u, but molecule.masses')]);
});

test("listed frequencies come before a Hessian that has others, as a scaled file's does", () => {
  const scaled = { ...WATER, wavenumbers: WATER.wavenumbers.map((wavenumber) => 0.96 * wavenumber) };
  const found = read(files.orcaHessian(scaled));
  expectClose(wavenumbers(found), scaled.wavenumbers, 1e-6);
  expect(found.warnings).toEqual([expect.stringContaining('The listed ones are used')]);
});

describe('a Hessian without a geometry', () => {
  const withHessian = (text, geometry = WATER) => read(files.xyz(geometry), { hessian: written('h', text) });

  test("has its program's masses", () => {
    expectClose(wavenumbers(withHessian(files.nwchemHessian(WATER))), WATER.wavenumbers, 1e-5);
    expectClose(wavenumbers(withHessian(files.xtbHessian(WATER))), MIXED.wavenumbers, 1e-5);
  });

  test("takes that of xtb's g98.out, which gives the same frequencies", () => {
    const beside = written('g98.out', files.g98(MIXED));
    const found = read('', { file: written('hessian', files.xtbHessian(WATER), dirname(beside)) });
    expectClose(wavenumbers(found), MIXED.wavenumbers, 1e-4);
    expectClose(wavenumbers(read('', { file: beside })), MIXED.wavenumbers, 1e-4);
    expect([found.warnings, read('', { file: beside }).warnings]).toEqual([[], []]);
  });

  test('must fit the one that it is given', () => {
    const turned = { ...WATER, geometry: byAtom(WATER.geometry).flatMap(([x, y, z]) => [y, z, x]) };
    expect(withHessian(files.nwchemHessian(WATER), turned).warnings.join()).toMatch('another orientation');
    expect(() => withHessian(`${files.nwchemHessian(WATER)} 1.0D+00\n`)).toThrow('it has 46 numbers');
    expect(() => read(files.nwchemHessian(WATER))).toThrow(/Hessian of NWChem.*hessian:/);
  });
});

describe("Gaussian's log", () => {
  const stretched = files.springs(
    WATER.symbols,
    WATER.geometry.map((x) => 1.05 * x),
  );
  const step = (molecule) => `${files.orientation('Standard', molecule).flat().join('\n')}\n SCF Done:\n`;
  const steps = ` Entering Gaussian System\n Charge = 0 Multiplicity = 1\n${step(stretched)}${step(WATER)}`;
  const optimisation = `${steps} -- Stationary point found.\n Normal termination\n`;

  test.each([optimisation, optimisation + files.gaussianLog(WATER)])(
    'gives the end of an optimisation: %#',
    (text) => {
      const { molecule, warnings } = read(text);
      expectClose(molecule.geometry, WATER.geometry, 1e-6);
      expect(warnings).toEqual([]);
      expectClose(read(text, { frame: 0 }).molecule.geometry, stretched.geometry, 1e-6);
    },
  );

  test('of several jobs gives the last frequencies with their own charge, and says so', () => {
    const cation = files.gaussianLog(stretched, { charge: 1, multiplicity: 2 });
    const found = read(files.gaussianLog(WATER) + cation + optimisation);
    expect(found.molecule).toMatchObject({ charge: 1, multiplicity: 2 });
    expectClose(wavenumbers(found), stretched.wavenumbers, 1e-4);
    expect(found.warnings).toEqual([expect.stringContaining('the last with frequencies (frame 1)')]);
  });

  test('that is unfinished says so', () => {
    expect(read(steps).warnings.join()).toMatch('did not end normally');
    expect(read(optimisation + steps).warnings.join()).toMatch('did not end normally');
  });

  test("has the whole system's charge, and no dummy atoms", () => {
    const centres = { numbers: [8, -1, 1, 1], geometry: WATER.geometry.toSpliced(3, 0, 5, 5, 5) };
    const charges =
      ' Charge = 1 Multiplicity = 2 in supermolecule\n Charge = 0 Multiplicity = 1 in fragment 1.\n';
    expect(read(`${charges + step(centres)} Normal termination\n`).molecule).toMatchObject({
      symbols: WATER.symbols,
      charge: 1,
    });
  });
});

describe("Gaussian's input", () => {
  const input = (atoms, route = '') => `%chk=a.chk\n#p hf/sto-3g ${route}\n\ntitle\n\n${atoms}\n\n`;

  test('has isotopes, fragments, layers, a cell and a unit', () => {
    const atoms =
      '1,2 0 1 1 2\nO(Fragment=1) 0 0. 0. 0. H\nH1(Iso=2, Fragment=2),0.,0.,1.8 ! D\nH-HW-0.4(iso=3.016) 1.8 0. 0. L\nTv 9. 0. 0.';
    const { molecule, warnings } = read(input(atoms, 'oniom(hf:uff) units=(au)'));
    expect(molecule).toMatchObject({ charge: 1, multiplicity: 2, geometry: [0, 0, 0, 0, 0, 1.8, 1.8, 0, 0] });
    expectClose(
      molecule.masses.map((mass) => mass / DALTON),
      [15.9949, 2.0141, 3.016],
      1e-4,
    );
    expect([molecule.cell.vectors[0], molecule.cell.periodic, warnings]).toEqual([
      [9, 0, 0],
      [true, false, false],
      [],
    ]);
  });

  test('as a Z-matrix has its bonds, angles and signed dihedrals', () => {
    const angle = fc.integer({ min: 20, max: 160 });
    const property = fc.property(angle, angle, fc.integer({ min: -179, max: 179 }), (first, second, turn) => {
      const rows = `0 1\nH\nO1 1 0.96\nO2 O1 r 1 a\nX 3 1.0 2 90. 1 0.\nH 3 0.97 2 ${second}. 1 -d 0\n\nr=1.45\na ${first}.\nd = ${-turn}.`;
      const atoms = byAtom(parseGaussianInput(input(rows))[0].geometry);
      const [a, b, c] = [0, 1, 2].map((i) => atoms[i + 1].map((x, k) => (x - atoms[i][k]) / ANGSTROM));
      const between = (u, v) => Math.acos(-dot(u, v) / norm(u) / norm(v));
      const dihedral = Math.atan2(norm(b) * dot(a, cross(b, c)), dot(cross(a, b), cross(b, c)));
      expectClose([a, b, c].map(norm), [0.96, 1.45, 0.97], 1e-12);
      expectClose(
        [between(a, b), between(b, c), dihedral].map((x) => (180 * x) / Math.PI),
        [first, second, turn],
        1e-9,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test.each([
    ['%chk=a.chk\n#p freq geom=allcheck\n\n', 'from a checkpoint'],
    [input('0 1\nO\nH 1 r'), 'line 8: the variable r has no value'],
    [input('0 1\nO 0,0 0,0 0,1\nH 0,0 0,7 0,4'), 'Write decimals with a point'],
    [input('0 1\nO\nH 1 1.\nH 1 1. 2 99.\nH 1 1. 2 99. 3 99. 1'), 'a second angle'],
  ])('is refused where it cannot be read: %#', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

test("Turbomole's coord has its charge and its lattice", () => {
  const coord =
    '$coord angs\n 0 0 0 o\n 0 0 0.97 h\n$periodic 2\n$lattice\n 9 0\n 0 8\n$eht charge=-1 unpaired=2\n$end\n';
  expect(read(coord).molecule).toMatchObject({
    geometry: [0, 0, 0, 0, 0, 0.97 * ANGSTROM],
    charge: -1,
    multiplicity: 3,
    cell: {
      vectors: [
        [9, 0, 0],
        [0, 8, 0],
        [0, 0, 1],
      ],
      periodic: [true, true, false],
    },
  });
});

const CONDITIONS = ['YES', 'NO'].map((answer) => ({
  answer,
  velocities: WATER.geometry.map((x) => x / 1000),
}));
const READERS = {
  log: [files.gaussianLog(HEAVY, { isPrecise: true }), (text) => parseGaussianLog(text)[0]],
  'g98.out': [files.g98(MIXED), (text) => parseGaussianLog(text)[0]],
  fchk: [files.fchk(HEAVY), parseFchk],
  '.hess': [files.orcaHessian(HEAVY), parseOrcaHessian],
  NWChem: [files.nwchemOutput(HEAVY), (text) => parseNwchemOutput(text).at(-1)],
  geom: [files.geom(HEAVY), parseGeom],
  final_output: [files.finalOutput(HEAVY, CONDITIONS), (text) => parseFinalOutput(text).starts],
};

describe.each(Object.entries(READERS))('%s', (name, [text, parse]) => {
  test('is the same however it is saved', () => {
    for (const way of [
      'a byte-order mark',
      'UTF-16',
      'CRLF',
      'tabs',
      'blank lines',
      'upper case',
      'lower case',
      'no last line end',
    ])
      expect(parse(decodeText(Buffer.from(RESAVED[way](text)))), way).toEqual(parse(text));
  });

  test('with any word changed is read or refused, and never crashes', () => {
    const words = text.split(/(\s+)/);
    const word = fc.constantFrom('', '0', '-1', '99', '1e999', 'x', '\n', '*******', '$end');
    const property = fc.property(fc.nat(words.length - 1), word, (at, changed) => {
      try {
        expect(JSON.stringify(parse(words.with(at, changed).join('')))).not.toMatch(
          /"(geometry|matrix|wavenumbers|displacements)":[^"]*null/,
        );
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  // These two have no count, so a cut between two atoms or conditions leaves a valid file.
  if (['geom', 'final_output'].includes(name)) return;

  test('that is cut anywhere is refused, or says so, or has lost nothing', () => {
    const whole = parse(text);
    for (let length = text.length - 2; length > 0; length -= length > text.length - 40 ? 1 : 23) {
      let cut;
      try {
        cut = parse(text.slice(0, length));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
      if (cut && !cut.warnings?.length) expect(cut, `${length}`).toEqual(whole);
    }
  });
});

test.each([
  ['                 * O   R   C   A *\n', "ORCA's output"],
  ['HETATM    1  O   HOH A   1       0.000   0.000   0.000\n', 'a PDB file'],
  ['Cu\n1.0\n3 0 0\n0 3 0\n0 0 3\nCu\n1\nDirect\n0 0 0\n', "VASP's POSCAR"],
  ['{"schema_name": "qcschema_molecule"}', 'QCSchema'],
  [gzipSync(files.xyz(WATER)), 'gzip'],
  ['some words\n', 'its format is not known'],
])('a format that is not read is named, with those that are: %#', (content, name) => {
  expect(() => read(content)).toThrow(new RegExp(`${name}.*that are read: XYZ, .*Gaussian's log`));
});

test.each([
  ['1000000\n\nH 0 0 0\n', 'atoms in a structure: 1000000'],
  ['$orca_hessian_file\n$hessian\n4002\n', 'coordinates in a Hessian: 4002'],
  ['a\nFreq RHF\nNumber of atoms I 2000\nCharge I 0\n', 'coordinates in a Hessian: 6000'],
])('the start of a large file is enough to refuse it: %#', (start, message) => {
  const file = written('large', start + ' 0.0\n'.repeat(20_000));
  // The rest is a hole, which costs nothing unless it is read.
  truncateSync(file, 490_000_000);
  expect(() => read('', { file })).toThrow(`too many ${message}`);
});
