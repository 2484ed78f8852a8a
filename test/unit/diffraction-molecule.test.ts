// Coordinates, amplitudes, and the faults that a job can have.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { positionsAt } from '#src/models/diffraction/geometry.js';
import { electronWavelength, scatteringOf } from '#src/tasks/diffraction/data/amplitudes.js';
import { measureCoordinate } from '#src/tasks/diffraction/molecule/coordinates.js';
import { FORM_FACTORS } from '#src/tasks/diffraction/data/form-factors.js';
import { likelihoodOf } from '#src/tasks/diffraction/fit/best-fit.js';
import { posteriorDensity } from '#src/tasks/diffraction/plan/density.js';
import { InputError } from '#src/errors.js';
import { kernelShader } from '#src/gpu/shader.js';
import { planChain } from '#src/tasks/sample/plan/plan.js';
import { parseAtom } from '#src/formats/elements.js';
import { ETHANOL, NO2, resolved, scratchFile, simulation } from '../support/diffraction.js';
import { expectClose } from '../support/physics.js';

function ethanol(coordinates) {
  return simulation({ molecule: { file: scratchFile('ethanol.xyz', ETHANOL), coordinates } });
}

test('a linear triatomic has the same coefficients with its apex in any position', async () => {
  const [end, apex, oxygen] = ['N 0 0 1.128', 'N 0 0 0', 'O 0 0 -1.184'];
  const all = [];
  for (const lines of [
    [end, apex, oxygen],
    [apex, end, oxygen],
    [end, oxygen, apex],
  ]) {
    const { retrieval, truth } = await resolved(
      simulation({ molecule: scratchFile('n2o.xyz', `3\n\n${lines.join('\n')}\n`) }),
    );
    expectClose([truth.d1, truth.d2, truth.angle], [1.128, 1.184, Math.PI], 1e-12);
    expect(retrieval.prior.ordered).toBe(false);
    // Rows 202, 402 and 404.
    expectClose(
      retrieval.data.values.map((rows) => Math.hypot(rows[1], rows[3], rows[4])),
      new Array(20).fill(0),
      1e-12,
    );
    all.push(retrieval.data.values);
  }
  expectClose(all.slice(1), [all[0], all[0]], 1e-12);
});

test('like ends are put in order, unless their masses or their bounds differ', async () => {
  const changes = [
    {},
    { molecule: { file: NO2, masses: { 0: '18 u' } } },
    { bounds: { d1: [null, '1.2 Å'] } },
  ];
  const all = await Promise.all(changes.map((change) => resolved(simulation(change))));
  expect(all.map(({ retrieval }) => retrieval.prior.ordered)).toEqual([true, false, false]);
});

test('dihedrals that differ in the file cannot be copies', async () => {
  const dihedral = [4, 5].map((hydrogen) => [3, 2, 1, hydrogen]);
  await expect(resolved(ethanol({ twist: { dihedral, moves: [[4], [5]] } }))).rejects.toThrow(
    /twist: copies share one value/,
  );
});

test('chosen coordinates carry their groups, take any values, and leave the other bonds alone', async () => {
  const { molecule, retrieval } = await resolved(
    ethanol({
      CO: { bond: [1, 2] },
      CH: {
        bond: [
          [1, 4],
          [1, 5],
        ],
      },
      CCO: { angle: [0, 1, 2] },
      twist: { dihedral: [0, 1, 2, 3] },
      methyl: { dihedral: [2, 1, 0, 6] },
    }),
  );
  const carried = molecule.coordinates.map(({ copies }) => copies.flatMap(({ moves }) => moves));
  expect(carried).toEqual([
    [2, 3],
    [4, 5],
    [2, 3],
    [2, 3],
    [0, 6, 7, 8],
  ]);
  const { structure } = retrieval.model;
  const value = fc.integer({ min: 30, max: 300 }).map((n) => n / 100);
  const property = fc.property(fc.array(value, { minLength: 6, maxLength: 6 }), (values) => {
    const positions = positionsAt(structure, values);
    expectClose(
      structure.motions.map(({ atoms }) => measureCoordinate(positions, atoms)),
      values,
      1e-9,
    );
    for (const atoms of [
      [0, 1],
      [2, 3],
      [1, 2, 3],
      [6, 7],
    ])
      expectClose(measureCoordinate(positions, atoms), measureCoordinate(molecule.positions, atoms), 1e-9);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('a dihedral is positive when the far bond is clockwise from the near one', () => {
  expectClose(
    measureCoordinate(
      [
        [1, 0, 0],
        [0, 0, 0],
        [0, 0, 1],
        [0, 1, 1],
      ],
      [0, 1, 2, 3],
    ),
    Math.PI / 2,
    1e-15,
  );
});

test('every element scatters X-rays forwards with its Z electrons, and electrons with a falling amplitude', () => {
  const atoms = Object.keys(FORM_FACTORS).map(parseAtom);
  expect(atoms.map(({ atomicNumber }) => atomicNumber)).toEqual(atoms.map((_, n) => n + 1));
  for (const atom of atoms) {
    expectClose(
      Math.sqrt(scatteringOf([atom], 'xrays', [0]).background[0]),
      atom.atomicNumber,
      0.05,
      atom.symbol,
    );
    const { background } = scatteringOf([atom], { energy: 1e5 }, [0, 0.5, 5, 20, 70]);
    expect(background, atom.symbol).toEqual(background.toSorted((a, b) => b - a));
  }
});

test('the built-in electron amplitudes are within 1.5% of ELSEPA’s at 3.7 MeV and q = 5', () => {
  expectClose(electronWavelength(3.7e6) / 0.002966216289, 1, 1e-6);
  for (const [symbol, elsepa] of [
    ['N', 10.7971835],
    ['O', 11.6902852],
  ])
    expectClose(
      Math.sqrt(scatteringOf([parseAtom(symbol)], { energy: 3.7e6 }, [5]).background[0]) / elsepa,
      1,
      0.015,
    );
});

const table = (text) => ({
  simulate: undefined,
  data: { file: scratchFile('c.csv', `L,K,q,C,variance\n${text}\n`), dividedByBackground: true },
});
const square = () => scratchFile('ring.xyz', '4\n\nC 0 0 0\nC 1.5 0 0\nC 1.5 1.5 0\nC 0 1.5 0\n');

test.each([
  [() => ({ rows: [300] }), /rows\[0\]: row \(3, 0, 0\): L is odd/],
  [() => table('3,0,1,1,1'), /c\.csv: row \(3, 0, 0\): L is odd/],
  [() => ({ rows: [[2, 0, 4]] }), /K must be from 0 to L/],
  [
    () => ({ molecule: scratchFile('a.xyz', '2\n\nQ 0 0 0\nO 0 0 1\n') }),
    /a\.xyz: line 3: unknown element "Q"/,
  ],
  [
    () => ({
      molecule: { file: scratchFile('a.xyz', '2\n\nEs 0 0 0\nO 0 0 2\n'), masses: { Es: '252 u' } },
      simulate: { errors: { name: 'constant', sigma: 1 } },
    }),
    /have no Es/,
  ],
  [() => table('2,0,1,1,1\n2,0,1.5,1,0'), /row \(2, 0, 0\) has the variance 0 at q = 1\.5/],
  [
    () => ({ ...table('2,0,1,1,1\n2,0,2,1,1'), qRange: ['3 Å^-1', '4 Å^-1'] }),
    /no data with q from 3 to 4 Å⁻¹. They go from 1.000 to 2.000/,
  ],
  [() => ({ ...table('2,0,1,1,1'), rows: [400] }), /no row \(4, 0, 0\)/],
  [() => table('2,0,1,1,1\n2,0,1,2,1'), /line 3: row \(2, 0, 0\) has a value at q = 1 already/],
  [() => table('2,0,1,1,1'), /1 values are too few for 4 unknowns/],
  [() => ({ qRange: [0.5, 10] }), /qRange\[0\]: must be a number with its unit, such as 0.5 Å\^-1/],
  [() => ({ bounds: { angle: [90, 180] } }), /For degrees, write 90 deg/],
  [() => ({ bounds: { sd_d1: [0, '1 Å'] } }), /bounds: unknown name "sd_d1"/],
  [() => ({ molecule: { file: NO2, masses: { N: 14 } } }), /write 14 u/],
  [() => ({ probe: { electrons: '3.7 meV' } }), /probe.electrons: must be 1 keV or more/],
  [() => ({ simulate: undefined }), /either data or simulate/],
  [() => ethanol(undefined), /9 atoms, so choose what to retrieve/],
  [() => ethanol({ a: { angle: [0, 1, 2] }, b: { angle: [4, 1, 2] } }), /changing a .* also changes b/],
  [() => ethanol({ r: { bond: [1, 2], moves: [1] } }), /does not set r/],
  [
    () => ({ molecule: { file: square(), coordinates: { r: { bond: [0, 1] } } } }),
    /coordinates\.r: atoms 0, 1 are in a ring/,
  ],
])('a faulty job is refused with its cause: %#', async (changes, message) => {
  const error = await resolved({ ...simulation(), ...changes() }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('a likelihood fits the loops that a shader is allowed, or says that it does not', async () => {
  const coordinates = { a: { bond: [1, 2] }, b: { bond: [2, 3] }, c: { angle: [0, 1, 2] } };
  for (const [job, order] of [
    [simulation(), 12],
    [ethanol(coordinates), 6],
  ]) {
    const { job: options, retrieval } = await resolved({
      ...job,
      density: 'normal',
      walkers: 16,
      rows: [200],
      simulate: { ...job.simulate, q: { points: 112 } },
    });
    const { model, data, prior } = retrieval;
    const density = (n) =>
      posteriorDensity(likelihoodOf({ ...model, orders: [n, n, n] }, data, 1, false), prior);
    expect([density(order).obstacle, density(order + 1).obstacle]).toEqual([
      undefined,
      expect.stringContaining('quadrature nodes'),
    ]);
    // Only the shader is of interest, so the walkers are placed with a cheaper rule.
    const start = prior.parameters.map(({ given, isWidth }) => (isWidth ? 0.01 : given));
    const plan = await planChain({
      density: { ...density(order), createLogDensity: density(1).createLogDensity },
      options,
      seed: 1,
      start,
    });
    expect(kernelShader(plan.kernel).maxRounds).toBeGreaterThan(0);
  }
});
