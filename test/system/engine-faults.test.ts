// The known faults of Debian's nwchem, psi4 and xtb, and what ASE, OpenMM and a network are told.
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { prepareJob } from '#src/job/prepare.js';
import { ANGSTROM, EV_PER_HARTREE, WAVENUMBERS_PER_HARTREE } from '#src/numerics/constants.js';
import { hopswarm, scratchFolder } from '../support/cli.js';
import { answersOf, cube, DYNAMICS, EXAMPLES, FORMALDEHYDE, WATER, xyzFile } from '../support/engines.js';
import { springsModel, systemModel } from '../support/onnx.js';
import { expectClose } from '../support/physics.js';

// Debian's own interpreter is the one that sees its Python packages.
process.env.PATH = `/usr/bin${delimiter}${process.env.PATH}`;

const CIS = { name: 'nwchem', method: 'cis', basis: '6-31g' };

async function runJob(job) {
  return (await prepareJob(job, EXAMPLES)).run({ backend: 'auto', folder: scratchFolder() });
}

async function energiesOf(model) {
  const [{ energies, failure }] = await answersOf(model, [{ gradients: [] }], scratchFolder());
  if (failure) throw new Error(failure);
  return energies;
}

function verify(model) {
  const path = join(scratchFolder(), 'job.json');
  writeFileSync(path, JSON.stringify({ task: 'surface', model }));
  return hopswarm(['verify', path]);
}

test('formaldehyde on the axes has the frequencies of xtb --ohess', async () => {
  const { points } = await runJob({
    task: 'frequencies',
    model: { engine: 'xtb', molecule: xyzFile(FORMALDEHYDE) },
  });
  const lowest = points[0].frequencies.slice(0, 2).map((omega) => omega * WAVENUMBERS_PER_HARTREE);
  // xtb takes the mean masses of the elements, which are up to 0.1% higher.
  expectClose(lowest, [1085.3, 1202.6], 1);
});

test.each([[[]], [['--gfn1']], [['--alpb', 'water']], [['--gfnff']]])(
  'xtb with %j passes verify on the axes',
  (words) => {
    const { status, stdout } = verify({
      engine: { name: 'xtb', arguments: words },
      molecule: xyzFile(FORMALDEHYDE),
    });
    expect(status, stdout).toBe(0);
  },
);

test("GFN-FF keeps the bonds of the molecule's own geometry, in QM/MM too", async () => {
  const molecule = xyzFile(['H 0 0 0', 'Cl 0.1 0.2 1.27']);
  const at = [3, 3.2].map((z) => [0, 0, 0, 0.1, 0.2, z]);
  const forceField = { name: 'xtb', method: 'gfnff' };
  for (const engine of [
    { name: 'xtb', arguments: ['--gfnff'] },
    { name: 'qmmm', atoms: [1, 0], qm: forceField, mm: forceField },
  ]) {
    const { points } = await runJob({ task: 'surface', model: { engine, molecule }, at });
    // xtb by hand, in one folder.
    expectClose(
      points.map(({ energies }) => energies[0]),
      [-0.074476884, -0.06030583],
      1e-8,
    );
  }
});

test('an option that xtb does not know is not passed over', async () => {
  const engine = { name: 'xtb', arguments: ['--solvent-water'] };
  await expect(energiesOf({ engine, molecule: xyzFile(WATER) })).rejects.toThrow(/Unknown option/);
});

test.each([
  [CIS, 9.504],
  [{ name: 'psi4', method: 'eom-ccsd', basis: '6-31g' }, 9.404],
])('%j finds the second excited state of formaldehyde', async (engine, excitation) => {
  const energies = await energiesOf({ engine, states: 3, molecule: xyzFile(FORMALDEHYDE) });
  expectClose((energies[2] - energies[0]) * EV_PER_HARTREE, excitation, 1e-3);
});

test('spare roots do not outnumber those of a tiny basis', async () => {
  const model = { states: 2, molecule: xyzFile(['H 0 0 0', 'H 0 0 0.74']) };
  for (const engine of [CIS, { name: 'psi4', method: 'eom-ccsd' }])
    expect(await energiesOf({ ...model, engine: { ...engine, basis: 'sto-3g' } })).toHaveLength(2);
});

test("NWChem's valence basis sets get their core potentials", async () => {
  const hf = { name: 'nwchem', method: 'hf', basis: 'def2-svp' };
  const molecule = xyzFile(['H 0 0 0', 'Ag 0 0 1.62']);
  expectClose(await energiesOf({ engine: hf, molecule }), [-146.624767], 1e-6);
  const chloride = xyzFile(['H 0 0 0', 'Cl 0 0 1.3']);
  expectClose(
    await energiesOf({ engine: { ...hf, basis: 'LANL2DZ ECP' }, molecule: chloride }),
    await energiesOf({
      engine: { ...hf, basis: 'lanl2dz_ecp', input: 'ecp; Cl library lanl2dz_ecp; end' },
      molecule: chloride,
    }),
    1e-8,
  );
  const input = 'basis; H library 6-31g; Ag library def2-svp; end';
  await expect(energiesOf({ engine: { ...hf, input }, molecule })).rejects.toThrow(
    /needs a core potential for Ag/,
  );
});

test('a negative excitation energy is reported', async () => {
  const model = { engine: CIS, states: 2, molecule: xyzFile(['C 0 0 0', 'C 0 0 1.243']) };
  for (const job of [{ task: 'surface' }, { ...DYNAMICS, until: { time: 1 } }])
    expect((await runJob({ ...job, model })).warnings.join()).toMatch(/excitation energy is negative/);
});

// Left to themselves, the programs get the first three wrong and crash on the last.
test.each([
  [{ name: 'nwchem', method: 'tda', functional: 'xpbe96 cpbe96' }, 1],
  [{ name: 'nwchem', method: 'tddft', functional: 'pbe0', input: 'dft; grid nodisk; end' }, 1],
  [{ name: 'psi4', method: 'mp2', basis: 'cc-pvdz', options: { num_frozen_uocc: 4 } }, 0],
  [{ name: 'psi4', method: 'eom-ccsd', options: { freeze_core: true } }, 1],
])('the gradient of %j is the slope of its energy', async (engine, state) => {
  const isPsi4 = engine.name === 'psi4';
  const queries = [0, -0.004, 0.004].map((step) => ({
    position: [0, 0, 0, (isPsi4 ? 3 : 1.83) + step, 0, 0, ...(isPsi4 ? [] : [-0.51, 1.87, 0])],
    gradients: step ? [] : [state],
  }));
  // Psi4's take six energies for each atom.
  const molecule = xyzFile(isPsi4 ? ['Li 0 0 0', 'H 1.6 0 0'] : WATER);
  const model = { engine: { basis: 'sto-3g', ...engine }, states: state + 1, molecule };
  const [{ gradients }, before, after] = await answersOf(model, queries);
  // What is left is the grid's, and h² / 6 of the third derivative.
  expectClose(gradients[state][3], (after.energies[state] - before.energies[state]) / 0.008, 5e-5);
});

function ase(calculator, keywords = {}) {
  const script = join(EXAMPLES, 'ase_engine.py');
  return {
    name: 'program',
    command: ['python3', script, `ase.calculators.${calculator}`, JSON.stringify(keywords)],
  };
}

test('the charge and the spin reach an ASE calculator, or it refuses', async () => {
  const [engine, file] = [ase('nwchem.NWChem', { xc: 'hfexch', basis: '6-31g' }), xyzFile(WATER)];
  expectClose(await energiesOf({ engine, molecule: { file, charge: 1 } }), [-75.58099], 1e-5);
  const triplet = { file, multiplicity: 3 };
  expectClose(
    await energiesOf({ engine, molecule: triplet }),
    await energiesOf({ engine: { ...CIS, method: 'hf' }, molecule: triplet }),
    1e-5,
  );
  for (const [keywords, own, message] of [
    [{}, { charge: 1 }, /EMT takes no note of the charge/],
    [{ charge: 1 }, {}, /EMT takes no note of the charge/],
    [{}, { multiplicity: 3 }, /EMT takes no note of the multiplicity/],
    [{ charge: 2 }, { charge: 1 }, /keywords give a charge of 2/],
  ])
    await expect(
      energiesOf({ engine: ase('emt.EMT', keywords), molecule: { file, ...own } }),
    ).rejects.toThrow(message);
});

test('a force field in ASE may surround an ion', async () => {
  const engine = { name: 'qmmm', atoms: [0, 1, 2], qm: 'xtb', mm: ase('lj.LennardJones') };
  const molecule = { file: xyzFile(WATER), charge: 1 };
  expectClose(await energiesOf({ engine, molecule }), await energiesOf({ engine: 'xtb', molecule }), 1e-10);
});

test('ASE serves a crystal, with the cell of the job or of the file', async () => {
  const copper = ['Cu 0 0 0', 'Cu 0 1.805 1.805', 'Cu 1.805 0 1.805', 'Cu 1.805 1.805 0'];
  const [engine, cell] = [ase('emt.EMT'), { vectors: cube(3.61 * ANGSTROM) }];
  const { points, warnings } = await runJob({
    ...DYNAMICS,
    model: { engine, molecule: xyzFile(copper) },
    cell,
  });
  const model = { engine, molecule: xyzFile(copper, 'Lattice="3.61 0 0 0 3.61 0 0 0 3.61"') };
  expectClose(
    [points[0].observables.potentialEnergy.mean, ...(await energiesOf(model))],
    [-0.000835, -0.000835],
    1e-6,
  );
  expect(warnings).toEqual([]);
  const { status, stdout } = verify(model);
  expect(status, stdout).toBe(0);
});

test('OpenMM refuses a charge or a cell that its force field lacks', async () => {
  const command = ['python3', join(EXAMPLES, 'openmm_engine.py'), join(EXAMPLES, 'water.pdb'), 'tip3p.xml'];
  const engine = { name: 'program', command };
  await expect(energiesOf({ engine, molecule: { file: xyzFile(WATER), charge: 1 } })).rejects.toThrow(
    /add up to/,
  );
  await expect(
    energiesOf({ engine, molecule: xyzFile(WATER, 'Lattice="30 0 0 0 30 0 0 0 30"') }),
  ).rejects.toThrow(/periodic/);
});

test('an ONNX network is told the charge, the multiplicity and the cell, if it has inputs for them', async () => {
  const file = join(scratchFolder(), 'network.onnx');
  writeFileSync(file, systemModel());
  const engine = {
    name: 'onnx',
    file,
    inputs: { charge: 'q', multiplicity: 'm', cell: 'box' },
    length: '1 angstrom',
  };
  const molecule = { file: xyzFile(WATER, 'Lattice="9 2 0 0 9 0 0 0 9"'), charge: -1 };
  const told = await runJob({ task: 'surface', model: { engine, molecule } });
  expect([told.points[0].energies, told.warnings]).toEqual([[219], []]);

  writeFileSync(file, springsModel([new Array(9).fill(1)]));
  const model = { engine: { name: 'onnx', file, outputs: { forces: 'forces' } }, molecule };
  expect((await runJob({ task: 'surface', model })).warnings.join()).toMatch(
    /not told.*charge of -1.*is not used/,
  );
  await expect(runJob({ ...DYNAMICS, model, cell: { vectors: cube(9) } })).rejects.toThrow(/inputs\.cell/);
});
