import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { massesOf, parseAtom } from '#src/formats/elements.js';
import { parseXyz, readXyz } from '#src/formats/xyz.js';
import { scratchFolder } from '../support/cli.js';

const WATER = '3\nwater\nO 0 0 0.1173\nH 0 0.7572 -0.4692\nH 0 -0.7572 -0.4692\n';

const frames = fc.array(
  fc.array(
    fc.tuple(
      fc.integer({ min: 1, max: 118 }),
      fc.array(fc.integer({ min: -1e6, max: 1e6 }), { minLength: 3, maxLength: 3 }),
    ),
    { minLength: 1, maxLength: 4 },
  ),
  { minLength: 1, maxLength: 3 },
);

function written(atoms) {
  const lines = atoms.map(([z, r]) =>
    [parseAtom(String(z)).symbol, ...r.map((x) => (x / 1e4).toFixed(4))].join(' '),
  );
  return `${atoms.length}\n\n${lines.join('\n')}\n`;
}

test('frames come back as they were written', () => {
  const property = fc.property(frames, (all) => {
    const read = parseXyz(all.map(written).join(''));
    expect(
      read.map(({ atoms, positions }) => atoms.map(({ atomicNumber }, i) => [atomicNumber, positions[i]])),
    ).toEqual(all.map((atoms) => atoms.map(([z, r]) => [z, r.map((x) => x / 1e4)])));
  });
  fc.assert(property, { seed: 1 });
});

test('a file that is cut anywhere inside a frame is refused', () => {
  const property = fc.property(frames, (all) => {
    const before = all.slice(0, -1).map(written).join('');
    const last = written(all.at(-1));
    for (let length = 1; length < last.length - 1; length++)
      expect(() => parseXyz(before + last.slice(0, length))).toThrow(/^line \d+: /);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('labels, numbers and blank lines are read as programs write them', () => {
  const [first, second] = parseXyz(
    '\n 4\n5\ncl 1D0 -.5 2e-1 9 9\n8\t0\t0\t0\nD 0 0 1\nC12 0 0 2\n\n1\n\n13c 0 0 0',
  );
  expect(first.atoms.map(({ symbol }) => symbol)).toEqual(['Cl', 'O', 'H', 'C']);
  expect(first.positions[0]).toEqual([1, -0.5, 0.2]);
  expect([...first.atoms, ...second.atoms].map(({ massNumber }) => massNumber)).toEqual([
    undefined,
    undefined,
    2,
    undefined,
    13,
  ]);
});

test.each([WATER.replace('\nH', '\n \nH'), WATER.replaceAll('\n', '\r\r\n')])(
  '%j is the clean file',
  (text) => {
    const path = join(scratchFolder(), 'a.xyz');
    writeFileSync(path, text + text);
    expect(readXyz(path)).toEqual(parseXyz(WATER + WATER));
  },
);

test.each([
  [WATER.replace('O ', 'Xx '), 'line 3: unknown element "Xx"'],
  [WATER.replace('O ', '99O '), 'line 3: unknown isotope "99O"'],
  [WATER.replace('0.1173', '0,1173'), 'line 3: "0,1173" is not a coordinate. Write decimals with a point'],
  [WATER.replace('3', '2'), 'line 5: expected a count of atoms'],
  [WATER.replace('water\n', ''), 'line 1: the file ends after 2 of 3 atoms'],
  [WATER.replace('water', 'Properties=species:S:1:forces:R:3'), 'line 2: the columns must have'],
  [' \n', 'the file is empty'],
])('a fault is named with its file and line: %#', (text, message) => {
  const path = join(scratchFolder(), 'a.xyz');
  writeFileSync(path, text);
  expect(() => readXyz(path)).toThrow(`${path}: ${message}`);
});

test('masses are those of the isotope, of the natural mixture, or of an override', () => {
  const atoms = ['Br', 'H', 'D', 'H'].map(parseAtom);
  const near = (masses) => masses.map((mass) => expect.closeTo(mass, 2));
  expect(massesOf(atoms, 'mainIsotope')).toEqual(near([78.918, 1.008, 2.014, 1.008]));
  expect(massesOf(atoms, 'naturalMixture', { h: 3, 3: 4 })).toEqual(near([79.904, 3, 2.014, 4]));
  expect(() => massesOf(atoms, 'mainIsotope', { N: 14 })).toThrow('the molecule has no atom N');
  expect(() => massesOf([parseAtom('Tc')], 'mainIsotope')).toThrow('Tc has no natural isotope');
});
