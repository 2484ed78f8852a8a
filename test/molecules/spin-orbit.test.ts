import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { readLvcModel } from '#src/job/model/lvc.js';
import { modelSchema } from '#src/job/model/named.js';
import { matrixFormOf } from '#src/models/matrix/build.js';
import { componentNames, multiplicityNames, spinFreeNames } from '#src/models/spin.js';
import { square } from '#src/numerics/numbers.js';
import { PYRAZINE } from '../support/molecules.js';
import { expectClose } from '../support/physics.js';
import {
  CONVENTIONS,
  coupledModel,
  entriesAt,
  matrixBlocks,
  randomCoupling,
  randomTemplate,
  templateFile,
} from '../support/templates.js';

const USUAL = CONVENTIONS['Condon and Shortley'];
const Q = [0.7, -1.3, 2.1];
const NO_TERMS = 'kappa; 0; lambda; 0';

function built(keys, dipole = undefined) {
  const template = randomTemplate(keys);
  const model = readLvcModel({ file: template.file, spinOrbit: true });
  return { ...template, model, form: matrixFormOf(model, dipole) };
}

describe.each(Object.keys(CONVENTIONS))('with the spin components of "%s"', (name) => {
  test.each([[[2, 0, 2]], [[0, 0, 3]], [[1, 0, 2, 0, 2]], [[0, 0, 1, 0, 1, 0, 1]]])(
    'the states %j have a real form, which is the Hamiltonian of the file',
    (counts) => {
      const { model, form, hamiltonian } = built({ counts, convention: CONVENTIONS[name] });
      expect([form.isComplex, form.hasKramersPairs]).toEqual([false, false]);
      expectClose(entriesAt(form, Q, 'hamiltonian', model.spin), hamiltonian(Q), 1e-15);
    },
  );
});

test.each([
  [[2, 0, 2], undefined, false],
  [[0, 2, 0, 1], undefined, false],
  [[0, 2, 0, 1], USUAL, true],
  [[0, 1, 0, 1, 0, 2], USUAL, true],
])(
  'a complex template of %j states has Kramers pairs only with time reversal (%#)',
  (counts, convention, pairs) => {
    const { model, form, hamiltonian } = built({ counts, convention });
    expect([form.isComplex, form.hasKramersPairs]).toEqual([true, pairs]);
    expectClose(entriesAt(form, Q, 'hamiltonian', model.spin), hamiltonian(Q), 1e-15);
  },
);

test.each([
  [[2, 0, 2], 1e-11, false, false],
  [[2, 0, 2], 1e-8, true, false],
  [[0, 2, 0, 1], 1e-11, true, true],
  [[0, 2, 0, 1], 1e-7, true, false],
])('time reversal of %j, broken by %d, is judged by the printed digits', (counts, size, isComplex, pairs) => {
  const random = seedrandom('digits');
  const [exact, noise] = [
    randomCoupling(counts, random, USUAL),
    randomCoupling(counts, random, undefined, size),
  ];
  const soc = exact.map((row, i) => row.map((entry, j) => entry.map((part, k) => part + noise[i][j][k])));
  const form = matrixFormOf(coupledModel(counts, matrixBlocks('SOC', soc, 8)));
  expect([form.isComplex, form.hasKramersPairs]).toEqual([isComplex, pairs]);
});

test('the components of a multiplet share their elements, and the levels lie about 0', () => {
  const soc = matrixBlocks('SOC', randomCoupling([1, 0, 2], seedrandom('a'), USUAL, 1e-9));
  const blocks = 'epsilon; 2; 3 1 0.1; 3 2 0.2; kappa; 2; 3 1 1 0.01; 3 2 1 0.01; lambda; 1; 3 1 2 2 0.02';
  const form = matrixFormOf(coupledModel([1, 0, 2], `${blocks}; ${soc}`));
  expect([...form.elements.linear]).toEqual([0.01, 0, 0, 0, 0.02, 0]);
  expect(form.offset).toBeCloseTo(0.1, 8);
  const diagonal = entriesAt(form, [0, 0, 0], 'spinFree').map((row, i) => row[i][0]);
  expectClose(diagonal, [0, 0.1, 0.2, 0.1, 0.2, 0.1, 0.2], 1e-16);
});

describe('the dipole', () => {
  const counts = [2, 0, 1];
  const dipoles = (convention, seed) => randomCoupling(counts, seedrandom(seed), convention, 1);

  test.each([
    [USUAL, false],
    [undefined, true],
  ])('of a template is projected on the polarisation (%#)', (convention, isComplex) => {
    const [x, z] = [dipoles(convention, 'x'), dipoles(convention, 'z')];
    const more = `${matrixBlocks('DMX', x)}\n${matrixBlocks('DMZ', z)}`;
    const { model, form } = built({ counts, convention: USUAL, more }, { polarisation: [0.6, 0, 0.8] });
    const expected = square(5, (i, j) => [0, 1].map((part) => 0.6 * x[i][j][part] + 0.8 * z[i][j][part]));
    expectClose(entriesAt(form, Q, 'dipole', model.spin), expected, 1e-14);
    expect(form.isComplex).toBe(isComplex);
  });

  test.each([
    ['q1 * q2', 'polynomial', Q[0] * Q[1]],
    ['sin(q3)', 'formulas', Math.sin(Q[2])],
  ])('may be typed in the Ms basis, with the factor %s', (factor, kind, value) => {
    const numbers = dipoles(USUAL, 'typed');
    const matrix = numbers.map((row) =>
      row.map(([real, imaginary]) => `a * (${real} + i * ${imaginary}) * ${factor}`),
    );
    const { model, form, hamiltonian } = built(
      { counts, convention: USUAL },
      { matrix, parameters: { a: 2 } },
    );
    expect([form.elements.kind, form.isComplex]).toEqual([kind, false]);
    expectClose(
      entriesAt(form, Q, 'dipole', model.spin),
      numbers.flat(2).map((x) => 2 * value * x),
      1e-14,
    );
    expectClose(entriesAt(form, Q, 'hamiltonian', model.spin), hamiltonian(Q), 1e-15);
  });

  test('ends the Kramers pairs if it breaks time reversal', () => {
    const pairsWith = (convention) => {
      const more = matrixBlocks('DMY', randomCoupling([0, 2], seedrandom('y'), convention, 1));
      return built({ counts: [0, 2], convention: USUAL, more }, { polarisation: [0, 1, 0] }).form
        .hasKramersPairs;
    };
    expect([pairsWith(USUAL), pairsWith(undefined)]).toEqual([true, false]);
  });

  test('cannot be polarised without the blocks', () => {
    expect(() => built({ counts }, { polarisation: [1, 0, 0] })).toThrow(
      /polarisation needs a model with dipoles/,
    );
  });
});

test('states are named from the ground state, where the template has one', () => {
  const { spin } = coupledModel([2, 0, 1], 'epsilon; 2; 1 2 0.1; 3 1 0.05; lambda_soc; 0');
  expect(componentNames(spin)).toEqual(['S₀', 'S₁', 'T₁(−1)', 'T₁(0)', 'T₁(+1)']);
  const excited = coupledModel(
    [0, 1, 0, 1, 0, 1],
    'epsilon; 3; 2 1 0.1; 4 1 0.2; 6 1 0.3; lambda_soc; 0',
  ).spin;
  expect(spinFreeNames(excited)).toEqual(['D₁', 'Q₁', '⁶Γ₁']);
  expect(componentNames(excited).slice(1, 3)).toEqual(['D₁(+1/2)', 'Q₁(−3/2)']);
  expect(multiplicityNames(excited)).toEqual(['doublet', 'quartet', 'sextet']);
  const triplets = readLvcModel({ file: templateFile([1, 0, 2], NO_TERMS), multiplicity: 3 }).spin;
  expect([triplets.isCoupled, componentNames(triplets)]).toEqual([false, ['T₁', 'T₂']]);
});

test.each([
  [
    [2],
    'SOC R; 0 1e-3; 2e-3 0',
    /SOC is not Hermitian: row 1, column 2 of SOC R is 0.001, so row 2, column 1 must be 0.001, not 0.002/,
  ],
  [[2], 'SOC I; 0 1e-3; 1e-3 0', /SOC is not Hermitian: .* must be -0.001, not 0.001/],
  [[2], 'SOC I; 1e-3 0; 0 0', /SOC is not Hermitian: .* must be 0/],
  [
    [2, 0, 1],
    'SOC R; 0 0 0; 0 0 0; 0 0 0',
    /rows of SOC R have 3 numbers, but the states of line 2 \(2 0 1\) have 5 spin components/,
  ],
  [[2], NO_TERMS, /spinOrbit needs a SOC or lambda_soc block/],
  [[0, 0, 67], 'lambda_soc; 0', /too many states: 201; the limit is 200/],
  [[2], 'lambda_soc; 1; 1 3 1 R 0.1', /line 5: there is no spin component 3/],
  [[2], 'lambda_soc; 1; 1 2 1 0.1', /line 5: a row of lambda_soc has/],
])('with spinOrbit, the states %j and "%s" are refused', (counts, blocks, message) => {
  expect(() => coupledModel(counts, blocks)).toThrow(message);
});

test('spinOrbit has no default in the job, excludes multiplicity, and is named by the warning', () => {
  expect(modelSchema.parse(PYRAZINE)).not.toHaveProperty('spinOrbit');
  expect(() => modelSchema.parse({ ...PYRAZINE, spinOrbit: true, multiplicity: 1 })).toThrow(
    /only one of them/,
  );
  const file = templateFile([2], `${NO_TERMS}; lambda_soc; 0`);
  expect(readLvcModel({ file }).warnings).toEqual([expect.stringContaining('model.spinOrbit')]);
  expect(readLvcModel({ file, spinOrbit: true }).warnings).toEqual([]);
});

test('a row of eta that SHARC would ignore gets a warning', () => {
  const warnings = (rows) => readLvcModel({ file: templateFile([2], `eta; ${rows}; ${NO_TERMS}`) }).warnings;
  expect(warnings('1; 1 2 1 0.1')).toEqual([expect.stringMatching(/line 5.*SHARC ignores it/)]);
  expect(warnings('2; 1 2 1 0.1; 1 1 2 0.1')).toEqual([]);
});

test.each([
  ['optimise', (model) => ({ task: 'optimise', model })],
  ['frequencies', (model) => ({ task: 'frequencies', model })],
  ['initial-conditions', (model) => ({ task: 'initial-conditions', model, count: 1 })],
  ['sample', (model) => ({ task: 'sample', model, temperature: '300 K' })],
  ['adiabatic-state', (model) => ({ task: 'surface', model: { name: 'adiabatic-state', model } })],
])('%s refuses spin-orbit coupling and complex elements', async (_, job) => {
  const coupled = { file: templateFile([2], 'lambda_soc; 0'), spinOrbit: true };
  await expect(run(job(coupled))).rejects.toThrow(
    /cannot take a model that has spin-orbit coupling. Without spinOrbit/,
  );
  const complex = {
    coordinates: ['x'],
    mass: 1,
    potential: [
      ['x^2', 'i'],
      ['-i', 'x^2'],
    ],
  };
  await expect(run(job(complex))).rejects.toThrow(/cannot take a model that has complex elements/);
});
