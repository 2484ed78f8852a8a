// One series, as each program writes it.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readEnergies, run } from '#src/index.js';
import { scratchFolder } from '../support/cli.js';
import { diagonal, rotation, sparseNpz, square, writeSeries } from '../support/nbra.js';
import { expectClose } from '../support/physics.js';

const [EV, FS] = [1 / 27.211386245988, 41.341373335182];
const STEPS = 6;
const energiesAt = (n, states = 3) =>
  Array.from({ length: states }, (_, i) => 0.01 * i + 0.001 * Math.sin(n + i));
/** d, with a loop through the three states, so that its sign matters. */
const couplingAt = (n, states = 3) =>
  square(states, (i, j) => 0.002 * Math.sign(j - i) * (1 + 0.1 * n * (i + j)));
const scaled = (matrix, factor) => matrix.map((row) => row.map((value) => factor * value));

const hop = (hamiltonians, more = {}) =>
  run(
    {
      task: 'nbra',
      method: 'fssh',
      timestep: '1 fs',
      temperature: '300 K',
      initial: { state: 2 },
      trajectories: 2,
      seed: 1,
      hamiltonians,
      ...more,
    },
    { backend: 'cpu' },
  );
const populations = ({ points }) => points[0].observables.amplitudePopulation.mean;
const libra = (energy = 1, coupling = energy, prefix = 'Hvib_') =>
  writeSeries(
    scratchFolder(),
    STEPS,
    (n) => ({ re: scaled(diagonal(energiesAt(n)), 1 / energy), im: scaled(couplingAt(n), -1 / coupling) }),
    { prefix },
  );
const expectSameAsLibra = async (hamiltonians) =>
  expectClose(populations(await hop(hamiltonians)), populations(await hop(libra())).flat(), 1e-9);
const aboutFiles = ({ warnings }) => warnings.filter((warning) => !warning.includes('relaxation'));

describe('units', () => {
  test("PYXAID's files get a warning, until the job gives their unit", async () => {
    const set = libra(0.5, 0.5, '0_Ham_');
    expect(aboutFiles(await hop(set)).join()).toMatch(/read in hartree, but PYXAID .* rydberg.*energyUnit/);
    const result = await hop({ ...set, energyUnit: 'rydberg' });
    expect(aboutFiles(result)).toEqual([]);
    expect(populations(await run(result.job, { backend: 'cpu' }))).toEqual(populations(result));
    await expectSameAsLibra({ ...set, energyUnit: 'Ry' });
  });

  test('the couplings may have a unit of their own', () =>
    expectSameAsLibra({ ...libra(EV, 1 / FS), energyUnit: 'eV', couplingUnit: 'fs^-1' }));

  test('a comment in the first file gives the unit', () => {
    const directory = scratchFolder();
    writeFileSync(join(directory, 'Hvib_0_re'), '# energies in eV\n0 0\n0 2\n');
    expectClose(readEnergies({ directory }), [0, 2 * EV], 1e-15);
  });
});

describe("Libra's orbital files", () => {
  function orbitals() {
    const directory = scratchFolder();
    for (let n = 0; n < STEPS; n++) {
      const write = (name, matrix) =>
        writeFileSync(join(directory, `${name}_ks_${1200 + n}.npz`), sparseNpz(matrix));
      write('E', diagonal([0, 0.1, 0.1]));
      write('S', diagonal([1, 1, 1]));
      if (n < STEPS - 1) write('St', rotation(3, 1, 2, 0.1));
    }
    return { directory };
  }

  test('are found without keys', () =>
    expect(readEnergies(orbitals())).toEqual(Array(STEPS).fill([0, 0.1, 0.1])));

  test.each(['start', 'end', 'middle'])(
    'hop through each overlap once, with the energies at the %s',
    async (energiesAt) => {
      const result = await hop(orbitals(), { method: { name: 'fssh', energiesAt } });
      const expected = Array.from({ length: STEPS }, (_, n) => Math.cos(0.1 * n) ** 2);
      expectClose(
        populations(result).map((frame) => frame[2]),
        expected,
        1e-12,
      );
      expect(aboutFiles(result)).toEqual([]);
      expect(populations(await run(result.job, { backend: 'cpu' }))).toEqual(populations(result));
      expect(
        (
          await hop(orbitals(), { until: { steps: STEPS }, method: { name: 'fssh', energiesAt } })
        ).warnings.join(),
      ).toMatch('wraps');
    },
  );

  test('may lack no other overlap', async () => {
    const set = orbitals();
    rmSync(join(set.directory, 'St_ks_1204.npz'));
    await expect(hop(set)).rejects.toThrow('step 1204 is missing');
  });
});

describe("Hefei-NAMD's files", () => {
  const line = (values) => `${values.map((value) => value.toExponential(15)).join('  ')}\n`;
  const wrapped = (values) => values.map((_, k) => (k % 3 ? '' : line(values.slice(k, k + 3)))).join('');
  function hefei({
    states = 3,
    energies = line,
    couplings = line,
    directory = scratchFolder(),
    ...files
  } = {}) {
    const records = (record) => Array.from({ length: STEPS }, (_, n) => record(n)).join('');
    const all = {
      EIGTXT: records((n) => energies(energiesAt(n, states).map((energy) => energy / EV))),
      NATXT: records((n) => couplings(scaled(couplingAt(n, states), 2 * FS).flat())),
      ...files,
    };
    for (const [name, text] of Object.entries(all)) if (text) writeFileSync(join(directory, name), text);
    return { directory };
  }

  test.each([
    ['as gfortran writes them', {}],
    ['as ifort wraps them', { energies: wrapped, couplings: wrapped }],
    [
      'with complex couplings',
      { couplings: (values) => `${values.map((value) => ` (${value},0.0)`).join('')}\n` },
    ],
    ['from a spreadsheet', { energies: (values) => `${values.join(';').replaceAll('.', ',')}\r\n` }],
  ])('give the same populations %s', (_, style) => expectSameAsLibra(hefei(style)));

  test('an imaginary coupling turns the amplitudes at its own rate', async () => {
    const files = {
      EIGTXT: '0 0 0 0\n',
      NATXT: '',
      NATXT_RE: line(Array(16).fill(0)),
      NATXT_IM: line(square(4, (i, j) => (i + j === 3 ? 0.6 : 0)).flat()),
    };
    expectClose(populations(await hop(hefei(files)))[1][2], Math.cos(0.3) ** 2, 1e-12);
  });

  test('the resolved job repeats the result, and the keys of inp are compared with it', async () => {
    const inp = '&NAMDPARA\n POTIM = 0.5\n! POTIM = 1\n LHOLE = .TRUE.\n/\n';
    const result = await hop({ ...hefei({ inp }), first: 1 }, { activeSpace: [2, 0, 1] });
    expect(aboutFiles(result)).toEqual([
      expect.stringMatching(/POTIM = 0.5, but timestep is 1 fs/),
      expect.stringMatching('LHOLE'),
    ]);
    expect(populations(await run(result.job, { backend: 'cpu' }))).toEqual(populations(result));
  });

  test.each([
    [{ NATXT: '' }, /has no NATXT beside it/],
    [{ NATXT: line(Array(9).fill(0)) }, /has 6 steps, and .*NATXT has 1/],
    [
      { couplings: (values) => line(values.slice(1)) },
      /NATXT: step 0 does not have the 9 numbers of 3 states/,
    ],
    [
      { couplings: (values) => line(values.map(Math.abs)) },
      /NATXT, step 0: the Hamiltonian is not Hermitian/,
    ],
  ])('a fault is refused: %#', (files, message) => expect(hop(hefei(files))).rejects.toThrow(message));

  test('any count of states comes back, wrapped or not', () => {
    const directory = scratchFolder();
    const property = fc.property(
      fc.integer({ min: 1, max: 13 }),
      fc.constantFrom(line, wrapped),
      (states, style) => {
        const energies = readEnergies(hefei({ states, energies: style, couplings: style, directory }));
        expect(energies).toHaveLength(STEPS);
        expectClose(
          energies,
          energies.flatMap((_, n) => energiesAt(n, states)),
          1e-15,
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});
