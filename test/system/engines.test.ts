// Debian's nwchem, psi4, xtb, python3-ase and python3-simtk.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { readJobFile } from '#src/formats/job.js';
import { run } from '#src/index.js';
import { prepareJob } from '#src/job/prepare.js';
import { ANGSTROM, EV_PER_HARTREE, FEMTOSECOND } from '#src/numerics/constants.js';
import { hopswarm, scratchFolder } from '../support/cli.js';
import { answersOf, EXAMPLES, linesOf } from '../support/engines.js';
import { atomsModel, springsModel } from '../support/onnx.js';
import { expectClose } from '../support/physics.js';

const shared = process.env.HOPSWARM_SHARED;
if (!shared) throw new Error('Set HOPSWARM_SHARED to the folder that holds jobs/ and reference/.');
// Debian's own interpreter is the one that sees its Python packages.
process.env.PATH = `/usr/bin${delimiter}${process.env.PATH}`;

const reference = JSON.parse(readFileSync(join(shared, 'reference/molecules/cnh4-engines.json'), 'utf8'));
const CNH4 = { file: join(shared, 'samples/xyz/cnh4.xyz'), charge: 1 };
const DIMER = join(EXAMPLES, 'water-dimer.xyz');

async function runJob(job, folder = EXAMPLES) {
  return (await prepareJob(job, folder)).run({ backend: 'auto', folder: scratchFolder() });
}

async function pointOf(model) {
  return (await runJob({ task: 'surface', model })).points[0];
}

function water() {
  const file = join(scratchFolder(), 'water.xyz');
  writeFileSync(file, '3\n\nO 0 0 0\nH 0.97 0 0\nH -0.27 0.99 0\n');
  return file;
}

function expectReference({ energies, forces }, { energies: wanted, gradient }, tolerance) {
  expectClose(energies, wanted.slice(0, 3), tolerance, 'energies');
  expectClose(
    forces[2].map((force) => -force),
    gradient,
    2 * tolerance,
    'gradient',
  );
}

test('cnh4-nwchem.yaml runs unchanged, and matches NWChem run by hand', () => {
  const { status, stdout, stderr } = hopswarm(['run', join(shared, 'jobs/cnh4-nwchem.yaml'), '--json']);
  expect(status, stderr).toBe(0);
  const [point] = JSON.parse(stdout).points;
  // That run converged the density to 1e-5, which CIS feels in first order.
  expectReference(point, reference['nwchem_7.0.2_CIS'], 5e-6);
  expectClose(
    point.oscillatorStrengths,
    [0, ...reference['nwchem_7.0.2_CIS'].oscillator_strengths.slice(0, 2)],
    1e-4,
  );
});

test('Psi4 matches its own EOM-CCSD run by hand', async () => {
  const point = await pointOf({
    engine: { name: 'psi4', method: 'eom-ccsd', basis: '6-31g' },
    states: 3,
    molecule: CNH4,
  });
  expectReference(point, reference['psi4_1.3.2_EOM_CCSD'], 1e-6);
});

test('xtb matches its own run by hand', async () => {
  const { energies, forces } = await pointOf({ engine: 'xtb', molecule: CNH4 });
  expectClose(energies, reference['xtb_6.5.1_GFN2'].energies, 1e-7);
  // That run had the default accuracy, with charges converged to 1e-4.
  expectClose(Math.hypot(...forces[0]), reference['xtb_6.5.1_GFN2'].gradient_norm, 1e-5);
});

test("xtb's arguments take the place of the driver's own, in any spelling", async () => {
  const energiesOf = async (engine, own) =>
    (await pointOf({ engine: { name: 'xtb', ...engine }, molecule: { file: water(), ...own } })).energies;
  expectClose(
    await energiesOf({ arguments: ['--gfn1', '-c', 1, '-u', 1] }),
    await energiesOf({ method: 'gfn1' }, { charge: 1, multiplicity: 2 }),
    1e-9,
  );
});

test.each([
  [{ name: 'nwchem', method: 'tddft', functional: 'pbe0', basis: 'sto-3g' }, 0],
  [{ name: 'nwchem', method: 'cis', basis: 'sto-3g' }, 1],
  [{ name: 'psi4', method: 'eom-ccsd', basis: 'sto-3g' }, 0],
])('the gradients of %j at charge %i are the slopes of their own energies', async (engine, charge) => {
  const file = water();
  const moved = (step) => [0, 0, 0, 1.83 + step, 0, 0, -0.51, 1.87, 0];
  const queries = [0, -0.002, 0.002].map((step) => ({
    position: moved(step),
    gradients: step ? [] : [0, 1],
  }));
  const [{ gradients }, before, after] = await answersOf(
    { engine, states: 3, molecule: { file, charge } },
    queries,
  );
  const slopes = [0, 1].map((i) => (after.energies[i] - before.energies[i]) / 0.004);
  // The difference is off by h² / 6 of a third derivative that is about 10, and by the noise of the energies over h.
  expectClose([gradients[0][3], gradients[1][3]], slopes, 3e-5);
});

test.each([
  [{ name: 'xtb', arguments: ['--iterations', 2] }, /xtb exited with status.*converge/],
  [{ name: 'nwchem', method: 'hf', basis: 'sto-3g', input: 'dft; iterations 2; end' }, /nwchem.*converge/],
  [{ name: 'psi4', method: 'scf', basis: 'sto-3g', options: { maxiter: 2 } }, /psi4.*converge/],
])('%j does not converge, and says so', async (engine, message) => {
  await expect(pointOf({ engine, molecule: CNH4 })).rejects.toThrow(message);
});

const qmmm = readJobFile(join(EXAMPLES, 'qmmm.yaml'));

test.each([
  ['xtb', 'xtb'],
  ['OpenMM', qmmm.model.engine.mm],
  ['QM/MM', qmmm.model.engine],
])('on %s the energy is conserved, with a drift that falls as the step squared', async (_, engine) => {
  const { points, warnings } = await runJob({
    ...qmmm,
    model: { engine, molecule: DIMER },
    until: { time: '4 fs' },
    every: '0.2 fs',
    sweep: { timestep: [0.2 * FEMTOSECOND, 0.1 * FEMTOSECOND] },
    initial: { momentum: 0 },
  });
  const drifts = points.map(
    ({
      observables: {
        totalEnergy: { mean },
      },
    }) => Math.max(...mean.map((energy) => Math.abs(energy - mean[0]))),
  );
  expect(warnings).toEqual([]);
  // Verlet's is (ωΔt)² / 4 of the energy in a mode, and an O-H stretch has ωΔt = 0.14. The next order is as much smaller.
  expect(drifts[0]).toBeLessThan(0.006 * Math.max(...points[0].observables.kineticEnergy.mean));
  expectClose(drifts[0] / drifts[1], 4, 0.1);
});

test("an ASE calculator gives Lennard-Jones's energy and force", async () => {
  const molecule = join(scratchFolder(), 'argon.xyz');
  writeFileSync(molecule, '2\n\nAr 0 0 0\nAr 0 0 3.6\n');
  const keywords = JSON.stringify({ sigma: 3.4, epsilon: 0.01, rc: 1000 });
  const command = ['python3', 'ase_engine.py', 'ase.calculators.lj.LennardJones', keywords];
  const { energies, forces } = await pointOf({ engine: { name: 'program', command }, molecule });
  const [s, epsilon] = [(3.4 / 3.6) ** 6, 0.01 / EV_PER_HARTREE];
  expectClose(
    [energies, forces[0][5]],
    [4 * epsilon * (s * s - s), (24 * epsilon * (2 * s * s - s)) / (3.6 * ANGSTROM)],
    1e-10,
  );
});

test("Tully 1 in Python gives the built-in model's trajectories", async () => {
  const job = {
    ...readJobFile(join(EXAMPLES, 'tully1.yaml')),
    trajectories: 16,
    record: { trajectories: 16 },
  };
  const [served, own] = [await runJob(job), await run({ ...job, model: 'tully1' }, { backend: 'cpu' })].map(
    ({ points }) => points[0].recorded,
  );
  expect(own.some(({ events }) => events.length > 0)).toBe(true);
  expect(served.map(({ activeState }) => activeState)).toEqual(own.map(({ activeState }) => activeState));
  for (const key of ['position', 'momentum', 'amplitudes'])
    expectClose(
      served.map((one) => one[key]),
      own.map((one) => one[key]),
      1e-9,
      key,
    );
});

test('an ONNX network in eV and ångström moves as its formulas do', async () => {
  const file = join(scratchFolder(), 'springs.onnx');
  writeFileSync(
    file,
    springsModel([
      [1, 2],
      [3, 4],
    ]),
  );
  const engine = { name: 'onnx', file, outputs: { forces: 'forces' }, length: '1 angstrom', energy: '1 eV' };
  const nuclei = { coordinates: ['x', 'y'], mass: 2000 };
  const parameters = { k: 1 / EV_PER_HARTREE / ANGSTROM ** 2 };
  const potential = [
    ['k * (x^2 + 2 * y^2) / 2', 0],
    [0, 'k * (3 * x^2 + 4 * y^2) / 2'],
  ];
  const job = {
    method: 'classical',
    initial: { position: [1, 1], width: 0.2, state: { adiabatic: 1 } },
    timestep: 10,
    until: { time: 500 },
    trajectories: 32,
    observe: ['position', 'potentialEnergy'],
    seed: 1,
  };
  const models = [
    { ...nuclei, engine, states: 2 },
    { ...nuclei, parameters, potential },
  ];
  const ends = [];
  for (const model of models) {
    const { position, potentialEnergy } = (await run({ ...job, model }, { backend: 'cpu' })).points[0]
      .observables;
    ends.push([position.mean, potentialEnergy.mean]);
  }
  // The network is in f32.
  expectClose(ends[0], ends[1], 1e-6);
  const misnamed = { ...models[0], engine: { ...engine, outputs: {} } };
  await expect(run({ ...job, model: misnamed })).rejects.toThrow(/unknown output "gradients"/);
});

test('an ONNX network takes atoms and gives couplings, in its own units', async () => {
  const file = join(scratchFolder(), 'atoms.onnx');
  writeFileSync(file, atomsModel());
  const engine = {
    name: 'onnx',
    file,
    inputs: { position: 'xyz', atomicNumbers: 'z' },
    outputs: { couplings: 'couplings' },
    length: 2,
    energy: 3,
  };
  const model = { engine, states: 2, molecule: water() };
  const at = [1, 2].map((scale) => [1, 2, 3, 4, 5, 6, 7, 8, 9].map((x) => scale * x));
  const { points } = await run({ task: 'surface', model, at });
  points.forEach(({ energies, forces, couplings }, n) => {
    const times = (factor) => at[n].map((x) => factor * x);
    expectClose([energies, forces[1], couplings[0][1]], [[30, 60], times(-3 / 4), times(1 / 4)], 1e-12);
  });
  const byAtom = { ...model, engine: { ...engine, outputs: { gradients: 'byAtom' } } };
  await expect(run({ task: 'surface', model: byAtom, at })).rejects.toThrow('has the shape [2, 3, 6]');
});

test('Psi4 ends by itself when CCSD does not converge', async () => {
  const options = { ccenergy__maxiter: 1 };
  const engine = { name: 'psi4', method: 'eom-ccsd', basis: 'sto-3g', options, maxSeconds: 40 };
  const [{ failure }] = await answersOf(
    { engine, states: 2, molecule: water() },
    [{ gradients: [1] }],
    scratchFolder(),
  );
  expect(failure).toMatch(/exited with status 1: .*converge/);
});

test('the CNH4+ chain runs from a guess to H5MD and a plot of populations', () => {
  const cwd = scratchFolder();
  cpSync(join(EXAMPLES, 'cnh4'), cwd, { recursive: true });
  const step = (job, out, ...settings) => {
    const flags = ['model.engine.basis=sto-3g', ...settings].flatMap((setting) => ['--set', setting]);
    const { status, stdout, stderr } = hopswarm(['run', job, '--out', out, '--json', ...flags], { cwd });
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  const {
    points: [{ frequencies }],
    warnings,
  } = step('1-frequencies.yaml', 'modes');
  expect([frequencies.filter((omega) => omega > 0).length, warnings]).toEqual([12, []]);
  const [{ trajectories, recorded }] = step(
    '2-dynamics.yaml',
    'swarm',
    'trajectories=2',
    'record.trajectories=2',
    'until.time=0.5 fs',
  ).points;
  expect(trajectories.finished).toBe(2);
  for (const { kineticEnergy, potentialEnergy, activeState } of recorded) {
    expect(activeState[0]).toBe(2);
    // Verlet's (ωΔt)² / 4, which is 0.01 for the fastest mode, of the few eV that the molecule has to spend.
    expectClose(kineticEnergy[2] + potentialEnergy[2], kineticEnergy[0] + potentialEnergy[0], 1e-3);
  }
  expect(linesOf(join(cwd, 'swarm/pop.txt'))).toHaveLength(3);
  expect(existsSync(join(cwd, 'swarm/trajectory_1.h5'))).toBe(true);
  expect(readFileSync(join(cwd, 'swarm/report.html'), 'utf8')).toContain('Adiabatic population');
});
