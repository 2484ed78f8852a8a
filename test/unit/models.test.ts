import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { modelSchema } from '#src/job/model/named.js';
import { discretise } from '#src/models/bath.js';
import { hopswarm, scratchFolder } from '../support/cli.js';
import { BACKENDS, expectClose } from '../support/physics.js';
import {
  expectRelative,
  LIBRARY,
  modelOf,
  scratchFile,
  surfaceAt,
  typicalPositions,
} from '../support/surfaces.js';

const csv = (rows) => scratchFile('curve.csv', rows.map((row) => `${row}\n`).join(''));
const table = (rows, keys = {}) => ({ name: 'table', file: csv(rows), mass: 2000, ...keys });

test.each(LIBRARY)("$name's forces are the finite differences of its energies", async (model) => {
  const step = 1e-5;
  for (const x of typicalPositions(model, 2)) {
    const moved = x.flatMap((value, k) => [x.with(k, value - step), x.with(k, value + step)]);
    const [{ forces }, ...around] = await surfaceAt(model, [x, ...moved]);
    const differences = forces.map((_, i) =>
      x.map((_, k) => (around[2 * k].energies[i] - around[2 * k + 1].energies[i]) / (2 * step)),
    );
    expectRelative(forces, differences, 1e-6, 'forces', 1e-3);
  }
});

test('a resolved model resolves to itself', () => {
  for (const model of LIBRARY)
    expect(modelSchema.parse(modelSchema.parse(model))).toEqual(modelSchema.parse(model));
});

/** The mass-weighted curvature of the mean diabat along each mode of the model's well. */
async function curvatures(model) {
  const {
    oscillator: { centre, frequency, modes },
    mass,
  } = modelOf(model);
  const step = 1e-3;
  const moved = (n, by) =>
    centre.map((x, k) => x + (by * (modes ? modes[n][k] : Number(n === k))) / Math.sqrt(mass[k]));
  const points = await surfaceAt(model, [
    centre,
    ...frequency.flatMap((_, n) => [moved(n, step), moved(n, -step)]),
  ]);
  const [middle, ...sides] = points.map(({ diabatic }) => diabatic[0][0]);
  return [frequency.map((_, n) => Math.sqrt(sides[2 * n] + sides[2 * n + 1] - 2 * middle) / step), frequency];
}

// These two start from a ground state that is not among their states.
const WELLS = LIBRARY.filter(
  (model) => modelOf(model).oscillator && !['three-state-morse', 'pyrazine'].includes(model.name),
);

test.each(WELLS)("$name's well has the curvature of its potential", async (model) => {
  expectRelative(...(await curvatures(model)), 1e-4, 'frequencies');
});

test.each([
  ['ohmic', {}, (0.5 * 0.3 * 2 * 50) / 51],
  ['debye', {}, (0.3 * 50) / 51],
  ['debye-cutoff', { maxFrequency: 2 }, 0.3 / 2],
  ['debye-midpoint', {}, 0.3],
])('the %s bath has its reorganisation energy', (bath, keys, expected) => {
  const { frequency, coupling } = discretise({ bath, modes: 50, cutoff: 2, strength: 0.3, ...keys });
  expectClose(
    coupling.reduce((sum, c, j) => sum + (c / frequency[j]) ** 2 / 2, 0),
    expected,
    1e-14,
  );
});

test('a formula model may have a bath beside its coordinates', async () => {
  const bath = {
    names: ['A', 'B'],
    frequency: [
      [1, 2],
      [3, 4],
    ],
    coupling: [
      [0.1, 0.2],
      [0.3, 0.4],
    ],
  };
  const [{ energies }] = await surfaceAt(
    { coordinates: ['r'], mass: 5, bath, potential: [['r * A + B^2']] },
    [[2, 1, -1, 1, 2]],
  );
  expectClose(energies, 2 * -0.1 + 1.1 ** 2 + (1 + 4 + 9 + 64) / 2, 1e-13);
});

describe.each(BACKENDS)('%s', (backend) => {
  const precision = backend === 'cpu' ? 1e-11 : 3e-6;

  test('a table of a cubic is that cubic, keeps its precision beside a total energy, and ends where it ends', async () => {
    const knots = [2, -1, 0.3, 0.35, 1, 1.9, -0.2];
    const model = table(knots.map((x) => [x, x ** 3 - x - 1076.4]));
    const inside = [-1, -0.5, 0.32, 1.95, 2];
    const { points, warnings } = await run(
      { task: 'surface', model, at: [...inside, -1.001, 2.001] },
      { backend },
    );
    inside.forEach((x, n) =>
      expectClose([points[n].energies, points[n].forces], [x ** 3 - x - 1076.4, 1 - 3 * x * x], precision),
    );
    expect(points.slice(-2).map(({ energies }) => energies)).toEqual([[NaN], [NaN]]);
    expect(warnings).toEqual([expect.stringMatching(/at 2 of 7 positions, first at \[-1.001\].* undefined/)]);
  });

  test('one adiabatic state has the energy and force of that state', async () => {
    const model = { name: 'subotnik-w', states: 4 };
    const at = [-0.7, -0.1, 0, 0.05, 0.4];
    const [one, all] = [
      await surfaceAt({ name: 'adiabatic-state', model, state: 2 }, at, backend),
      await surfaceAt(model, at),
    ];
    expectClose(
      one.map(({ energies, forces }) => [energies, forces]),
      all.map(({ energies, forces }) => [energies[2], forces[2]]),
      precision,
    );
  });
});

test('a spline reproduces any cubic on any knots', async () => {
  const gaps = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 3, maxLength: 40 });
  const coefficients = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 4, maxLength: 4 });
  const property = fc.asyncProperty(gaps, coefficients, async (gaps, c) => {
    const knots = gaps.reduce((all, gap) => [...all, all.at(-1) + gap / 64], [-1]);
    const cubic = (x) => c.reduce((sum, next) => sum * x + next);
    const at = gaps.map((gap, n) => knots[n] + gap / 200);
    const points = await surfaceAt(table(knots.map((x) => [x, cubic(x)])), at);
    expectRelative(
      points.map(({ energies }) => energies),
      at.map(cubic),
      1e-10,
      'V',
      1,
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

const ROWS = [1, 2, 3, 4].map((x) => [x, x * x]);

test.each([
  [['r (Å),V (eV)'], {}],
  [['r / angstrom;V(r) / eV'], {}],
  [['# r_ang,E_ev'], {}],
  [['x,V', 'A,eV'], {}],
  [['r（Å）,V（eV）'], {}],
  [[], { lengthUnit: 'Å', energyUnit: 'eV' }],
])('a table takes its units from %j or %j', async (header, keys) => {
  const rows = ROWS.map((row) => row.join(header[0]?.includes(';') ? ';' : ','));
  const [{ energies }] = await surfaceAt(table([...header, ...rows], keys), ['2.5 Å']);
  expectClose(energies, 6.25 / 27.211386245988, 1e-14);
});

test.each(['x,V11,V01,V00', 'x,H22,H21,H11', 'x,V_1_1,V_0_1,V_0_0'])(
  'the header %s names a matrix',
  async (header) => {
    const [{ diabatic }] = await surfaceAt(table([header, ...ROWS.map((row) => [...row, 0.5, -1])]), [2]);
    expectClose(diabatic, [-1, 0.5, 0.5, 4], 1e-14);
  },
);

test('x is found by its heading', async () => {
  const [{ energies }] = await surfaceAt(table(['Energy,r', ...ROWS.map((row) => row.toReversed())]), [2.5]);
  expectClose(energies, 6.25, 1e-14);
});

test('a tabulated bond has the well of its curve', async () => {
  const file = csv([0.5, 1, 2, 2.5, 3].map((r) => [r, 2 * (r - 1.4) ** 2]));
  const model = { name: 'diatomic', bond: { name: 'table', file }, masses: [2, 2] };
  const { centre, frequency } = modelOf(model).bond.oscillator;
  expectClose([centre, frequency], [1.4, 2], 1e-12);
  expectClose((await surfaceAt(model, [[0, 0, 0, 1.2, 0, 1.6]]))[0].energies, 2 * 0.6 ** 2, 1e-12);
});

/** A linear molecule A–B–A along (1, 2, 2) / 3, with two springs of constant 1 and no bending force. */
function triatomic() {
  const axis = [1 / 3, 2 / 3, 2 / 3];
  const springs = [
    [1, -1, 0],
    [-1, 2, -1],
    [0, -1, 1],
  ];
  const H0 = springs.flatMap((row) => axis.map((a) => row.flatMap((k) => axis.map((b) => k * a * b))));
  return {
    x0: [-2, 0, 2].map((r) => axis.map((a) => 1 + r * a)),
    E0: -76,
    H0,
    mass: [4, 4, 4, 3, 3, 3, 4, 4, 4],
    atom_types: ['O', 'C', 'O'],
  };
}

const hessian = (changes) => ({
  name: 'hessian',
  file: scratchFile('h.json', JSON.stringify({ ...triatomic(), ...changes })),
});

test('a Hessian has the textbook stretches of a linear triatomic', async () => {
  const model = hessian({ E0: 0 });
  expectClose(
    await curvatures(model),
    [0, 1].map(() => [0.5, Math.sqrt(1 / 4 + 2 / 3)]),
    1e-9,
  );
  expectClose((await surfaceAt(hessian({}), [triatomic().x0.flat()]))[0].energies, -76, 0);
});

test('an unstable Hessian has no well, and says so', () => {
  const H0 = triatomic().H0.map((row) => row.map((k) => -k));
  const { oscillator, warnings } = modelOf(hessian({ H0, mass: triatomic().mass.map((m) => `${4 * m} u`) }));
  expect([oscillator, warnings]).toEqual([undefined, [expect.stringMatching(/imaginary/)]]);
});

test.each([
  [() => 'erpenbeck-thoss', /model.Gamma: missing/],
  [() => 'spin_boson', /Did you mean "spin-boson"/],
  [() => ({ name: 'spin-boson', bath: 'debye-cutoff' }), /needs maxFrequency/],
  [() => ({ name: 'spin-boson', strength: -1 }), /0 or more/],
  [() => ({ name: 'fmo', modes: 5000 }), /too many coordinates/],
  [() => ({ name: 'vibronic', mass: [1, 2] }), /a list of 5 masses/],
  [() => ({ name: 'adiabatic-state', model: 'tully1', state: 2 }), /states are 0 to 1/],
  [
    () => ({ name: 'diatomic', bond: 'mores', masses: [1, 1] }),
    /model.bond: unknown bond "mores". Did you mean "morse"/,
  ],
  [
    () => ({ bath: { names: ['Q'], frequency: [[1, 2]], coupling: [[1]] }, potential: [['Q']] }),
    /all of one length/,
  ],
  [() => table(ROWS.slice(1)), /needs 4 rows/],
  [() => table([...ROWS, [2, 5]]), /lines 2 and 5 have the same x/],
  [() => table(ROWS.map((row) => [...row, 1])), /a header that names the elements/],
  [() => table(['x,V00,V01', ...ROWS.map((row) => [...row, 1])]), /no column for the diagonal element V11/],
  [() => table(['x,V (zJ)', ...ROWS]), /unit of the column "V \(zJ\)" is unknown/],
  [() => hessian({ mass: [4, 3, 4] }), /h.json: mass needs one value for each coordinate/],
  [
    () => hessian({ H0: triatomic().H0.map((row, i) => row.map((k, j) => (j > i ? 0 : k))) }),
    /not symmetric/,
  ],
])('a faulty model is refused: %#', async (model, message) => {
  await expect(run({ task: 'surface', model: model() })).rejects.toThrow(message);
});

test('couplings follow the closed form, with one sign along a line', async () => {
  const model = {
    coordinates: ['x'],
    mass: 1,
    potential: [
      ['x', 0.5],
      [0.5, '-x'],
    ],
  };
  const { points, job } = await run({ task: 'surface', model, along: { from: -3, to: 3, points: 13 } });
  const sign = Math.sign(points[0].couplings[0][1][0]);
  for (const {
    position: [x],
    couplings,
  } of points) {
    const size = (sign * 0.25) / (x * x + 0.25);
    expectClose(couplings, [0, size, -size, 0], 1e-14);
  }
  expect((await run(job)).points).toEqual(points);
});

test('a conical intersection has an infinite coupling, and a warning', async () => {
  const model = {
    coordinates: ['x', 'y'],
    mass: 1,
    potential: [
      ['x', 'y'],
      ['y', '-x'],
    ],
  };
  const { points, warnings } = await run({ task: 'surface', model, at: [[0, 0]] });
  expect([points[0].couplings[0][1], warnings]).toEqual([
    [Infinity, Infinity],
    [expect.stringMatching(/degenerate/)],
  ]);
});

test('hopswarm surface writes a table and plots, and hopswarm models lists every model', () => {
  const { status, stdout, stderr } = hopswarm(
    ['surface', 'subotnik-2d', '--coordinate', 'y', '--through', '1,0', '--points', '5'],
    { cwd: scratchFolder() },
  );
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/y +energy_0.* coupling_0_1_y\n-8 /);
  expect(stdout).toMatch(/result.csv, report.html/);
  const listed = JSON.parse(hopswarm(['models', '--json']).stdout).map(({ name }) => name);
  expect(listed).toEqual(expect.arrayContaining([...LIBRARY.map(({ name }) => name), 'table', 'hessian']));
});
