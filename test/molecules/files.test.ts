import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '#src/errors.js';
import { readHistories } from '#src/formats/histories.js';
import { parseTemplate, parseV0 } from '#src/formats/lvc.js';
import { parseMlatom } from '#src/formats/mlatom.js';
import { formatMolden, parseMolden } from '#src/formats/molden.js';
import { formatPopulations } from '#src/formats/populations.js';
import { readStructures } from '#src/formats/structures.js';
import { parseTable } from '#src/formats/table.js';
import { decodeText } from '#src/formats/text.js';
import { checked } from '#src/job/keys/fields.js';
import { moleculeSchema, readMolecule } from '#src/job/model/molecule.js';
import { DALTON, FEMTOSECOND, WAVENUMBERS_PER_HARTREE } from '#src/numerics/constants.js';
import { populationsOf } from '#src/tasks/dynamics/report/external.js';
import { scratchFolder } from '../support/cli.js';
import { PYRAZINE, RESAVED, written } from '../support/molecules.js';
import { expectClose } from '../support/physics.js';

const [H, D, N] = [1.00782503223, 2.01410177812, 14.00307400443];

/** NH along z, as a Molden file, with a stretch for a hydrogen of mass `light`. */
function molden({ light = H, weighted = false, modes = [], stretch = 3000 } = {}) {
  const [a, b] = weighted ? [-Math.sqrt(light), Math.sqrt(N)] : [-light, N];
  const all = [...modes, [stretch, [0, 0, a, 0, 0, b]]];
  return formatMolden({
    atoms: [
      { symbol: 'N', atomicNumber: 7 },
      { symbol: 'H', atomicNumber: 1 },
    ],
    geometry: [0, 0, 0, 0, 0, 2],
    vibrations: { wavenumbers: all.map(([w]) => w), displacements: all.map(([, d]) => d) },
  });
}

function read(text, keys = {}) {
  return readMolecule(checked(moleculeSchema, { file: written('molecule', text), ...keys }));
}

const TEMPLATE = readFileSync(PYRAZINE.file, 'utf8');
const READERS = {
  Molden: [molden(), parseMolden],
  V0: [readFileSync(join(PYRAZINE.file, '../V0.txt'), 'utf8'), parseV0],
  'LVC.template': [TEMPLATE, (text) => parseTemplate(text, 30)],
};

describe.each(Object.entries(READERS))('%s', (_, [text, parse]) => {
  test.each(Object.entries(RESAVED))('is the same with %s', (_, resave) => {
    expect(parse(decodeText(Buffer.from(resave(text))))).toEqual(parse(text));
  });

  test('names the line of a decimal comma', () => {
    expect(() => parse(text.replace(/(\d)\.(\d)/g, '$1,$2'))).toThrow(/line \d+: .*decimals with a point/);
  });

  test('with any word changed is read or refused, and never crashes', () => {
    const words = text.split(/(\s+)/);
    const word = fc.constantFrom('', '0', '-1', '99', '1e999', 'x', '\n', '[FREQ]', 'kappa', 'constructor');
    const property = fc.property(fc.nat(words.length - 1), word, (at, changed) => {
      try {
        expect(JSON.stringify(parse(words.with(at, changed).join('')))).not.toContain('null');
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

test('a Molden, V0 or MLatom file that is cut anywhere is refused', () => {
  const json = '{"molecules": [{"atoms": [{"atomic_number": 1, "xyz_coordinates": [0.5, 0, 1]}]}]}\n';
  for (const [text, parse] of [READERS.Molden, READERS.V0, [json, parseMlatom]]) {
    for (let length = text.length - 2; length > 0; length -= length > text.length - 100 ? 1 : 7)
      expect(() => parse(text.slice(0, length)), `${length}`).toThrow(InputError);
  }
});

test('a template that is cut inside a block is refused', () => {
  const { terms } = parseTemplate(TEMPLATE, 30);
  for (let length = 0; length < TEMPLATE.length - 1; length++) {
    const [kept, lost] = [TEMPLATE.slice(0, length), TEMPLATE.slice(length)];
    const isBetweenBlocks = /^\n?(kappa|lambda|DMY)/.test(lost);
    const parse = () => parseTemplate(kept, 30).terms;
    if (isBetweenBlocks) expect(parse()).toEqual(terms.slice(0, parse().length));
    else expect(parse, kept).toThrow(InputError);
  }
});

test('a table that is cut inside its last number is refused', () => {
  const text = 'x;V\n1;0,125\n2;0,250\n3;0,375';
  expect(parseTable(text, 'a.csv').rows[2]).toEqual([3, 0.375]);
  expect(() => parseTable(text.slice(0, -1), 'a.csv')).toThrow(/a.csv, line 4: .*cut short/);
});

test('a row of units joins the names above it, and an empty column keeps its name', () => {
  expect(parseTable('Title,of it\nx,V\n[Å],eV\n1,2\n', 'a.csv').header).toEqual(['x (Å)', 'V (eV)']);
  expect(() => parseTable('y,x,p_x\n1,2,\n3,4,\n', 'a.csv')).toThrow(/line 2: column 3 is empty/);
});

describe('the modes of a molecule', () => {
  const stretch = [0, 0, -Math.sqrt(H / (H + N)), 0, 0, Math.sqrt(N / (H + N))];
  const wavenumbers = ({ oscillator }) =>
    oscillator.frequency.map((omega) => omega * WAVENUMBERS_PER_HARTREE);

  test.each([false, true])('are found whether or not the file has them mass-weighted (%s)', (weighted) => {
    const { oscillator, warnings } = read(molden({ weighted }));
    expectClose(oscillator.modes, [stretch], 1e-8);
    expect(warnings).toEqual([]);
  });

  test('leave out rigid motions, even at a frequency', () => {
    const modes = [
      [0, [0, 0, 0, 0, 0, 0]],
      [-35, [1, 0, 0, 1, 0, 0]],
      [60, [-H, 0, 0, N, 0, 0]],
    ];
    const found = read(molden({ modes }));
    expectClose(wavenumbers(found), [3000], 1e-9);
    expect(found.warnings).toEqual([]);
  });

  test('leave out an imaginary mode, and say so', () => {
    const { oscillator, warnings } = read(molden({ stretch: -500 }));
    expect([oscillator.modes, warnings]).toEqual([[], [expect.stringContaining('500.0i')]]);
  });

  test('of another isotope get a warning, unless its mass is given', () => {
    const text = molden({ light: D });
    expect(read(text).warnings).toEqual([expect.stringContaining('other isotopes')]);
    expect(read(text, { masses: { H: `${D} u` } }).warnings).toEqual([]);
  });

  test('follow the reduced mass to another isotope, unless the file has that already', () => {
    const masses = { H: `${D} u` };
    const expected = 3000 * Math.sqrt((H * (D + N)) / (D * (H + N)));
    expectClose(wavenumbers(read(molden(), { masses })), [expected], 1e-4);
    expectClose(wavenumbers(read(molden({ light: D }), { masses })), [3000], 1e-9);
  });
});

test.each([
  [{ masses: { H: 2.014 } }, /Give the unit/],
  [{ masses: { C: '13 u' } }, /no atom C/],
  [{ multiplicity: 2 }, /8 electrons, which cannot have multiplicity 2/],
  [{ frame: 1 }, /no frame 1/],
])('a molecule with %j is refused', (keys, message) => {
  expect(() => read(molden(), keys)).toThrow(message);
});

test("MLatom's JSON may have NaN, and brings its own masses and charge", () => {
  const atom =
    '{"atomic_number": 1, "nuclear_mass": 2.014, "xyz_coordinates": [0, 0, 0], "energy_gradients": [NaN]}';
  const { molecule } = read(`{"id": "NaN", "charge": -1, "atoms": [${atom}]}`);
  expect(molecule).toMatchObject({ masses: [2.014 * DALTON], charge: -1, multiplicity: 1 });
  expect(() => readStructures(written('a.json', `{"atoms": [${atom.replace('[0,', '[NaN,')}]}`))).toThrow(
    /a\.json: atoms\[0\]\.xyz_coordinates/,
  );
});

describe('trajectories of other programs', () => {
  function mudslide(folder, name, weight, states) {
    const log = (from, to) =>
      states
        .map((active, n) => `- active: ${active}\n  time: ${10 * n}.0\n  zeta: 0.5\n`)
        .slice(from, to)
        .join('');
    written(`${name}-log_0.yaml.gz`, gzipSync(log(0, 2)), folder);
    written(`${name}-log_1.yaml`, log(2), folder);
    const index = `log_pitch: 2\nlogfiles:\n- ${name}-log_0.yaml.gz\n- ${name}-log_1.yaml\nnlogs: 2\nweight: ${weight}\n`;
    written(`${name}.yaml`, index, folder);
  }

  test("mudslide's have weights and keep their last state, and a cut log is refused", async () => {
    const folder = scratchFolder();
    mudslide(folder, 'traj-0', 0.25, [0, 1, 1]);
    mudslide(folder, 'traj-1', 0.75, [0, 0, 1, 0]);
    const { time, mean } = populationsOf(await readHistories([folder]));
    expect([time, mean.map(([, upper]) => upper)]).toEqual([
      [0, 10, 20, 30],
      [0, 0.25, 1, 0.25],
    ]);
    written('traj-0-log_1.yaml', '- active: 1\n  time: 2', folder);
    await expect(readHistories([folder])).rejects.toThrow(/traj-0-log_1.yaml: .* cut short/);
  });

  test('pop.txt has its numbers as Python prints them', () => {
    expect(formatPopulations([FEMTOSECOND], [[1e-5, 0, 0.99999]])).toBe('1.000 1e-05 0.0 0.99999\n');
  });
});
