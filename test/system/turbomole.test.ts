// Turbomole itself is not at hand. Its real outputs are read, and replayed by stand-ins for its programs.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bodyOf, dataGroups, isGroup, readEgrad, readGradientFile } from '#src/formats/turbomole.js';
import { run } from '#src/index.js';
import { prepareJob } from '#src/job/prepare.js';
import { scratchFolder } from '../support/cli.js';
import { answersOf, linesOf } from '../support/engines.js';
import { expectClose } from '../support/physics.js';

const shared = process.env.HOPSWARM_SHARED;
if (!shared) throw new Error('Set HOPSWARM_SHARED to the folder that holds samples/ and reference/.');

const reference = JSON.parse(readFileSync(join(shared, 'reference/molecules/turbomole.json'), 'utf8'));
const sample = (name) => readFileSync(join(shared, 'samples/turbomole', name), 'utf8');

test.each(['HHe_S2S.txt', 'acrolein.cis.txt'])('%s is read, and refused if it is cut short', (name) => {
  const { energies, gradients, couplings } = readEgrad(sample(name));
  expectClose(energies, reference[name].total_energies, 1e-10);
  expect([...gradients, ...couplings].map(({ vector }) => vector)).toEqual(
    reference[name].blocks.map(({ values }) => values.flat()),
  );
  expect(() => readEgrad(sample(name).slice(0, -3000))).toThrow(/did not finish/);
});

test('a gradient file is read', () => {
  const { energy, gradient } = readGradientFile(sample('cnh4-xtb.gradient'), 6);
  expectClose([energy, Math.hypot(...gradient)], [-6.60322121348, 0.045904], 1e-6);
});

/** Each stand-in notes its name, keeps the control file that it saw, and prints `egrad`. */
function setUp(xyz, control, egrad, states) {
  const folder = scratchFolder();
  const files = { 'molecule.xyz': xyz, control, egrad, mos: 'orbitals' };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const script = `echo "$1" >> "$0/calls"; cp control "$0/seen"; echo changed > mos; [ "$1" != egrad ] || cat "$0/egrad"`;
  const engine = {
    name: 'turbomole',
    control: join(folder, 'control'),
    prefix: ['sh', '-c', script, folder],
  };
  return { folder, model: { engine, states, molecule: { file: join(folder, 'molecule.xyz') } } };
}

async function evaluate({ folder, model }, query) {
  return (await answersOf(model, [query], folder))[0];
}

const HHE = '2\n\nH 0 0 0\nHe 0 0 1\n';
const CONTROL =
  '$coord\n 0 0 0 h\n 0 0 2 he\n$scfmo file=mos\n$dft\n functional pbe\n$soes\n a 2\n$nacme\n$end\n';

test('the driver runs the programs on copies, and returns what egrad printed', async () => {
  const place = setUp(HHE, CONTROL, sample('HHe_S2S.txt'), 3);
  const answer = await evaluate(place, { gradients: [2], wanted: ['couplings', 'oscillatorStrengths'] });
  const [gradient, d12, d01, d02] = reference['HHe_S2S.txt'].blocks.map(({ values }) => values);
  const { couplings } = answer;
  expectClose(
    [answer.gradients[2], couplings[1][2], couplings[0][1], couplings[2][0].map((d) => -d)],
    [gradient, d12, d01, d02],
    0,
  );
  expectClose(answer.oscillatorStrengths, [0, 0.082569, 0.03381], 1e-6);
  const read = (name) => readFileSync(join(place.folder, name), 'utf8');
  expect([linesOf(join(place.folder, 'calls')), read('control'), read('mos')]).toEqual([
    ['dscf', 'egrad'],
    CONTROL,
    'orbitals',
  ]);
  expect(read('seen')).toMatch(/weight derivatives[^]*1\.889726\d+ he[^]*\$exopt 2\n\$end/);
  // The gradient of state 2 is not passed off as that of state 1.
  expect((await evaluate(place, { gradients: [1] })).failure).toMatch(/gradients\[1\]/);
});

test('a real control file keeps its settings, and loses its old results', async () => {
  const { elements, coord } = reference['c2h4-excited.control'];
  const xyz = ['6', '', ...elements.map((symbol, i) => `${symbol} ${coord[i].join(' ')}`), ''].join('\n');
  const place = setUp(xyz, sample('c2h4-excited.control'), 'egrad ended abnormally\n', 4);
  expect((await evaluate(place, { gradients: [1, 3] })).failure).toMatch(/egrad ended abnormally/);
  expect(linesOf(join(place.folder, 'calls'))).toEqual(['ridft', 'egrad']);
  const [before, after] = [
    sample('c2h4-excited.control'),
    readFileSync(join(place.folder, 'seen'), 'utf8'),
  ].map(dataGroups);
  const changed = before.filter((group) => !after.includes(group)).map((group) => group.split(/\s/)[0]);
  expect(changed.sort()).toEqual(['$coord', '$couplingvector', '$energy', '$esgrad', '$exopt', '$grad']);
  expect(after).toContain('$exopt 1,3');
  expect(bodyOf(after.find((group) => isGroup(group, 'coord')))).toHaveLength(6);
});

test('a control file that does not fit the job is refused', async () => {
  const prepare = (xyz, control, states) =>
    prepareJob({ task: 'surface', model: setUp(xyz, control, '', states).model });
  await expect(prepare(HHE, CONTROL, 4)).rejects.toThrow(/\$soes has 2 excited states/);
  await expect(prepare(HHE.replace('He', 'Li'), CONTROL, 3)).rejects.toThrow(/its atoms are \[h he\]/);
  await expect(prepare(HHE, `$symmetry c2v\n${CONTROL}`, 3)).rejects.toThrow(/symmetry c1/);
  const { model } = setUp(HHE, CONTROL, '', 3);
  const absent = { ...model, engine: { ...model.engine, prefix: ['no-such-container'] } };
  await expect(run({ task: 'surface', model: absent })).rejects.toThrow(/"no-such-container" was not found/);
});
