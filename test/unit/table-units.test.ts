import { closeSync, ftruncateSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkCounts } from '#src/formats/counts.js';
import { parseTable } from '#src/formats/table.js';
import { readText } from '#src/formats/text.js';
import { InputError, run } from '#src/index.js';
import { readTableModel } from '#src/job/model/table.js';
import { scratchFolder } from '../support/cli.js';
import { expectClose } from '../support/physics.js';

const [Å, eV, cm, kcal] = [1 / 0.529177210903, 1 / 27.211386245988, 1 / 219474.6313632, 1 / 627.5094740631];
const ROWS = '1.0 1.0\n2.0 4.0\n3.0 9.0\n4.0 16.0\n';

function saved(content) {
  const file = join(scratchFolder(), 'curve.dat');
  writeFileSync(file, content);
  return file;
}

/** The sizes of the units in which a file of `ROWS` is read. */
async function unitsOf(content, keys = {}) {
  const model = { name: 'table', file: saved(content), mass: 2000, ...keys };
  const { points, warnings } = await run({ task: 'surface', model, along: { points: 2 } });
  return { units: [points[1].position[0] / 4, points[1].energies[0] / 16], warnings };
}

describe('the units of a table', () => {
  test.each([
    ['# bond length (Angstrom)   potential energy (eV)', Å, eV],
    ['# bond length (Angstrom) potential energy (eV)', Å, eV],
    ['Bond length [Å]\tRelative energy [kcal/mol]', Å, kcal],
    ['# NaI: distances in angstroms, energies in eV\n# r V', Å, eV],
    ['Scan of NaI in Ångström and electronvolts', Å, eV],
    ['# Units: A, eV', Å, eV],
    ['# units = bohr, cm-1', 1, cm],
    ['# r V\n# (A) (cm^-1)', Å, cm],
    ['#  A    eV', Å, eV],
    ['# R/Ang  E/kJ mol-1', Å, kcal / 4.184],
    ['# R (pm)  E (kcal mol⁻¹)', Å / 100, kcal],
    ['# r in nm; V in meV', 10 * Å, eV / 1000],
    ['# r in A, V in Ry', Å, 0.5],
    ['# r (a.u.), energy in wavenumbers', 1, cm],
    ['# distance in Angstrom, total energy in a.u.', Å, 1],
    ['# column 1: distance (Angstrom)\n# column 2: energy (mEh)', Å, 1e-3],
    ['# length_unit: angstrom\n# energy_unit: eV', Å, eV],
    ['distance_angstrom energy_kcal_mol', Å, kcal],
    ['R(ANGSTROMS) E(KCAL/MOLE)', Å, kcal],
    ['% r [\\AA] and V [cm$^{-1}$]', Å, cm],
    ['! Hartree-Fock curve, r (Angstrom), E (eV)', Å, eV],
    ['# r (Å) V (K)', Å, 3.166811563455557e-6],
    ['# r (Å) V (1/cm)', Å, cm],
    ['# De = 4.7 eV, re = 0.74 Å\n# r (bohr) V (hartree)', 1, 1],
    ['# energies in hartree, converted from eV; r in bohr', 1, 1],
    ['# Hartree-Fock curve of the Rydberg state of Au2 (A) at 300 K', 1, 1],
    ['# all in atomic units', 1, 1],
    ['# Potential curve', 1, 1],
    ['# Energy (eV) vs. distance (Angstrom)', Å, eV],
    ['# E (eV) as a function of R (Å)', Å, eV],
    ['# energy: electron volts, length: Angstroem', Å, eV],
    ['# Energy eV', 1, eV],
    ['@ title "NaI"\n@ xaxis label "r (\\cE\\C)"\n@ yaxis label "E (cm\\S-1\\N)"\n@TYPE xy', Å, cm, '&\n'],
    [
      '@    xaxis  label "Distance (nm)"\n@    yaxis  label "(kJ/mol)"\n@ s0 legend "V"',
      10 * Å,
      kcal / 4.184,
    ],
    ['set xlabel "r [{\\305}]"\nset ylabel "V [cm^{-1}]"\nplot \'-\' with lines', Å, cm, 'e\n'],
    ['$curve << EOD', Å, eV, "EOD\nset xlabel 'r / Å'\nset ylabel 'V / eV'\nplot $curve\n"],
    ['# set xlabel "R (Angstrom)"\n# set ylabel "Energy (eV)"', Å, eV],
    ['# NaI', Å, eV, '# r in Å, V in eV\n'],
  ])('%j', async (head, length, energy, foot = '') => {
    const { units, warnings } = await unitsOf(`${head}\n${ROWS}${foot}`);
    expectClose([units[0] / length, units[1] / energy], [1, 1], 1e-9);
    expect(warnings).toEqual([]);
  });

  test('a wordy header gives the curve its last point', async () => {
    const file = saved(
      '# bond length (Angstrom)   potential energy (eV)\n0.8 6.007802\n1.2 0\n2.0 2.547877\n2.8 3.680549\n',
    );
    const { points } = await run({
      task: 'surface',
      model: { name: 'table', file, mass: 2000 },
      along: { points: 2 },
    });
    expectClose([points[1].position[0], points[1].energies[0]], [5.29123, 0.135258], 5e-6);
  });

  test.each([
    ['in each row', ROWS.replace(/(\S+) (\S+)/g, '$1 Å $2 eV')],
    ['in Latin-1', Buffer.from(`# bond length (Å)  energy (eV)\n${ROWS}`, 'latin1')],
    [
      'with the energy first',
      `# total energy (eV)   bond length (Å)\n${ROWS.replace(/(\S+) (\S+)/g, '$2 $1')}`,
    ],
  ])('%s', async (_, content) => expectClose((await unitsOf(content)).units, [Å, eV], 1e-9));

  test.each([
    [
      '# the well is 4.7 eV deep',
      /mentions eV, and its energy was read in atomic units. Give model.energyUnit/,
    ],
    ['# energies in eV or in hartree', /names both eV and hartree/],
    ['# energies in joules', /mentions joules/],
    ['# the torsion in degrees against V', /mentions degrees/],
    ['@ yaxis label "E (zJ)"', /it says .*zJ/],
    ['# the units are those of the paper', /it says "units are/],
    ['r EeV', /called "EeV", and its energy was read in atomic units/],
    ['rAng V', /called "rAng", and its length was read in atomic units/],
  ])('%j is in doubt', async (head, warning) => {
    const { units, warnings } = await unitsOf(`${head}\n${ROWS}`);
    expect(units).toEqual([1, 1]);
    expect(warnings.join()).toMatch(warning);
  });

  test.each([
    ['# energies in eV or in kcal/mol', /both eV and kcal\/mol.*model.energyUnit/],
    ['r  V (10^-3 eV)', /unit of the column .* is unknown/],
    ['# bond length (furlong)   potential energy (eV)', /is unknown. Give model.lengthUnit/],
  ])('%j is refused', (head, message) => expect(unitsOf(`${head}\n${ROWS}`)).rejects.toThrow(message));

  test("the job's key wins, with a warning if the file differs", async () => {
    const { units, warnings } = await unitsOf(`# r (Å) V (eV)\n${ROWS}`, {
      lengthUnit: 'angstrom',
      energyUnit: 'Ry',
    });
    expectClose(units, [Å, 0.5], 1e-9);
    expect(warnings).toEqual([
      expect.stringMatching(/energy in eV, but model.energyUnit is Ry, which is used/),
    ]);
  });

  test('any unit is found in any wording, or the run says that it is not used', () => {
    const file = saved('');
    const label = (names, units) =>
      fc.tuple(
        fc.constantFrom(...names),
        fc.constantFrom(' (U)', '(U)', ' [U]', ' / U', '/U', ' in U', ', U', ': U', '_U'),
        fc.constantFrom(...Object.entries(units)),
      );
    const property = fc.property(
      label(['r', 'R', 'bond length', 'Distance'], { Å, A: Å, Angstrom: Å, nm: 10 * Å, bohr: 1, 'a.u.': 1 }),
      label(['V', 'E', 'potential energy', 'Energy'], { eV, 'cm-1': cm, 'kcal/mol': kcal, Ry: 0.5, au: 1 }),
      fc.constantFrom('', '# ', '% ', '# NaI, ground state\n# '),
      fc.constantFrom(' ', '   ', '\t', ', ', '; ', '\n# '),
      (x, v, start, gap) => {
        const [first, second] = [x, v].map(([name, form, [unit]]) => name + form.replace('U', unit));
        writeFileSync(file, `${start}${first}${gap}${second}\n${ROWS}`);
        const { domain } = readTableModel({ file, mass: 1 });
        expectClose(domain[0][1] / 4 / x[2][1], 1, 1e-9);
        // The right key contradicts nothing, and a wrong one does.
        const warningsWith = (energyUnit) => readTableModel({ file, mass: 1, energyUnit }).warnings.join();
        expect(warningsWith(v[2][0])).toBe('');
        expect(warningsWith('meV')).toMatch(/but model.energyUnit/);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe('columns of text', () => {
  const read = (text) => parseTable(text, 'f', { text: true });

  test.each([
    'name,x,V\nstart,1,2\nend,3,4\n',
    'x;V;note\n1;2;\n3;4;the minimum\n',
    'x,V,note\n1,2,first\n3,4,\n',
    '# Curve 0 of 1, 2 points\n# x V type\n1 2 i\n3 4 i\n',
  ])('are passed over in %j', (text) =>
    expect(read(text)).toMatchObject({
      header: ['x', 'V'],
      rows: [
        [1, 2],
        [3, 4],
      ],
    }),
  );

  test.each([
    '1,2,3\n4,5,6\ntotal,7,9\n',
    '1,2,0.1eV\n3,4,0.2eV\n',
    '1 2 ****\n3 4 ****\n',
    '1,2,x\n3,4,5\n',
  ])('do not hide the fault in %j', (text) => expect(() => read(text)).toThrow(InputError));

  test('may not be an element', () =>
    expect(unitsOf(`x V00 V01\n${ROWS.replaceAll('\n', ' c\n')}`)).rejects.toThrow('V01 holds text'));
});

describe('files that are not read', () => {
  test.each([
    ['PK\x03\x04....xl/workbook.xml', 'an Excel workbook'],
    ['2\nwater\nH 0.0 0.0 0.0\nH 0.0 0.0 0.7\n', 'an XYZ file'],
    [' Entering Gaussian System, Link 0=g16\n 1 2\n', 'a Gaussian log'],
    ['{"x": [1, 2]}', 'JSON'],
  ])('%j is named', (content, name) =>
    expect(unitsOf(content)).rejects.toThrow(`is ${name}, which is not read here. Give a table as text`),
  );

  test('numbers are counted exactly without being read, however they are parted', () => {
    const file = saved('');
    const styles = [
      [',', '.'],
      [', ', '.'],
      [';', ','],
      ['\t', ','],
      [' ', '.'],
      [' ', ','],
    ];
    const rows = fc.array(fc.tuple(fc.double({ min: -9, max: 9, noNaN: true }), fc.nat()), { minLength: 2 });
    const property = fc.property(
      rows,
      fc.constantFrom(...styles),
      fc.constantFrom('utf8', 'utf16le'),
      (rows, [gap, mark], encoding) => {
        const lines = rows.map((row) => row.map((value) => String(value).replace('.', mark)).join(gap));
        writeFileSync(file, ['# scan 2', `x${gap}V00`, ...lines].join('\r\n'), encoding as BufferEncoding);
        checkCounts(file, 'numbers', 2 * rows.length);
        expect(() => checkCounts(file, 'numbers', 2 * rows.length - 1)).toThrow('too many numbers');
      },
    );
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test('a table past its limit is refused before it is parsed', () =>
    expect(unitsOf('1,2\n'.repeat(2 ** 21 + 1))).rejects.toThrow(
      "too many numbers in a model's table; the limit is 4194304",
    ));

  test('a text file past its limit is refused by its size', () => {
    const file = saved('');
    const handle = openSync(file, 'w');
    ftruncateSync(handle, 500_000_001);
    closeSync(handle);
    expect(() => readText(file)).toThrow('too many bytes in a text file');
  });
});
