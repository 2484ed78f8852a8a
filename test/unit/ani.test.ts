import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layoutOf } from '#src/engines/ani/layout.js';
import { descriptorLength } from '#src/engines/ani/model.js';
import { withEvaluator } from '#src/engines/provider.js';
import { InputError } from '#src/errors.js';
import { checked } from '#src/job/keys/fields.js';
import { aniSchema, buildAni } from '#src/job/model/ani/keys.js';
import { ELEMENTS, GEOMETRIES, MODELS } from '../support/ani-cases.js';
import { npzBytes, writeMolecule, writeSeededModel } from '../support/ani.js';
import { scratchFolder } from '../support/cli.js';

function setUp() {
  const folder = scratchFolder();
  const model = writeSeededModel(folder, 'celu', MODELS.celu);
  const molecule = writeMolecule(folder, ELEMENTS, GEOMETRIES[0]);
  const resolve = (ani = model.file) => checked(aniSchema, { ani, molecule }, ['model']);
  const energies = async (ani) => {
    const provider = buildAni(resolve(ani));
    const query = { position: provider.molecule.geometry, gradients: [], wanted: [] };
    return withEvaluator(
      provider,
      { backend: 'cpu' },
      1,
      async (evaluator) => (await evaluator.evaluate([query]))[0].energies,
    );
  };
  return { ...model, folder, weights: join(folder, 'celu.npz'), resolve, energies };
}

async function expectRefusal(promise, message) {
  await expect(promise).rejects.toThrow(message);
  await expect(promise).rejects.toBeInstanceOf(InputError);
}

test('a resolved model names its weights, and resolves to itself', () => {
  const { file, weights, resolve } = setUp();
  expect(resolve().ani).toEqual({ file, weights: [weights] });
  expect(resolve(resolve([{ mean: [file] }, file]).ani)).toEqual(resolve([{ mean: [file] }, file]));
});

test('other spellings of a model give its energies', async () => {
  const { file, weights, description, arrays, energies } = setUp();
  const clean = await energies();
  const keys = {
    species_order: [1, 'n', '6', 'O'],
    activation: 'celu(alpha = 1.25e-1)',
    Rca: '2.9',
    comment: 'as exported',
  };
  const text = JSON.stringify({ ...description, ...keys }, null, '\t').replaceAll('\n', '\r\n');
  writeFileSync(file, Buffer.from(`\ufeff${text}`, 'utf16le'));
  // Species by place, and layers 0, 5, 10, 15 in reverse, which do not sort as text.
  const renamed = Object.entries(arrays).map(([name, array]) => {
    const [element, layer, part] = name.split('.');
    return [`${description.species_order.indexOf(element)}.${2.5 * layer}.${part}`, array];
  });
  writeFileSync(weights, npzBytes(Object.fromEntries(renamed.reverse())));
  expect(await energies()).toEqual(clean);
});

test.each([
  [{ cutoff_fn: 'smooth' }, /unknown key "cutoff_fn"/],
  [{ activation: 'CELU' }, /CELU with its alpha/],
  [{ activation: "GELU(approximate='tanh')" }, /activation: must be/],
  [{ Rca: undefined }, /Rca: missing/],
  [{ self_energies: [0, 0, 0, 0, 1] }, /each of the 4 species, not 5/],
  [{ species_order: ['H', 'N', 'C', 'h'] }, /listed twice/],
  [{ species_order: ['H', 'N', 'C', 'S'] }, /the molecule has O, but .* only for H, N, C, S/],
  [{ nstates: undefined }, /takes 265 inputs.* 264 symmetry functions. A multi-state model needs nstates/],
  [{ ShfR: [1, 2] }, /takes 265 inputs.* 256 symmetry functions and the number of the state/],
  [{ weights: 'model.pt' }, /pickle/],
  [{ weights: 'absent.npz' }, /absent.npz: there is no such file/],
])('a description with %j is refused', async (change, message) => {
  const { file, description, energies } = setUp();
  writeFileSync(file, JSON.stringify({ ...description, ...change }));
  await expectRefusal(energies(), message);
});

const zeros = (...shape) => ({ shape, values: Array(shape.reduce((a, b) => a * b)).fill(0) });

test.each([
  [{ 'H.2.bias': undefined }, /layer 2 of H: its bias is missing/],
  [{ 'H.2.bias': undefined, 'H.2.weight': undefined }, /layer before it has 19 outputs/],
  [{ 'H.4.bias': undefined, 'H.4.weight': undefined }, /H ends in 6 outputs/],
  [{ 'H.2.weight': zeros(19, 6) }, /shape \(19, 6\), as \(outputs, inputs\), but its bias has 6/],
  [{ 'H.1.running_mean': zeros(19) }, /H.1.running_mean: only affine layers/],
  [{ 'S.0.bias': zeros(1) }, /S is not in species_order/],
  [{ '0.0.bias': zeros(19) }, /given twice/],
  [{ 'C.2.bias': { shape: [1], values: [NaN] } }, /C.2.bias: it must hold finite real numbers/],
])('faulty weights are refused: %#', async (change, message) => {
  const { weights, arrays, energies } = setUp();
  writeFileSync(
    weights,
    npzBytes(Object.fromEntries(Object.entries({ ...arrays, ...change }).filter(([, array]) => array))),
  );
  await expectRefusal(energies(), message);
});

test('a pickle, a cut file and a mean of unlike models are refused', async () => {
  const { file, folder, weights, energies } = setUp();
  await expectRefusal(energies(join(folder, 'msani.pt')), /pickle.* never loaded/);
  await expectRefusal(energies(weights), /Name the JSON file/);
  await expectRefusal(
    energies({ mean: [file, writeSeededModel(folder, 'gelu', MODELS.gelu).file] }),
    /not 3 and 1/,
  );
  writeFileSync(weights, readFileSync(weights).subarray(0, -200));
  await expectRefusal(energies(), /truncated/);
});

test("the shaders' layout has each input of the species present exactly once", () => {
  const lists = fc.integer({ min: 1, max: 5 }).map((length) => Array(length).fill(1));
  const symmetries = fc.record({
    EtaR: lists,
    ShfR: lists,
    EtaA: lists,
    Zeta: lists,
    ShfA: lists,
    ShfZ: lists,
  });
  const molecules = fc.array(fc.nat(3), { minLength: 1, maxLength: 9 });
  const property = fc.property(symmetries, molecules, (symmetry, kinds) => {
    const { inputs } = layoutOf({ symmetry, kinds, species: ['H', 'C', 'N', 'O'], takesState: true });
    const used = inputs.filter((input) => input >= 0);
    const count = descriptorLength(symmetry, new Set(kinds).size) + 1;
    expect([used.length, new Set(used).size, used.at(-1), inputs.length % 4]).toEqual([
      count,
      count,
      descriptorLength(symmetry, 4),
      0,
    ]);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
