import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { providerOf } from '#src/engines/expressions.js';
import { loadHdf5 } from '#src/formats/hdf5.js';
import { readHistories } from '#src/formats/histories.js';
import { parseTemplate } from '#src/formats/lvc.js';
import { readStructures } from '#src/formats/structures.js';
import { readLvcModel } from '#src/job/model/lvc.js';
import { readMolecule } from '#src/job/model/molecule.js';
import { ANGSTROM, DALTON, FEMTOSECOND, WAVENUMBERS_PER_HARTREE } from '#src/numerics/constants.js';
import { byAtom, cartesianPosition, perAxis } from '#src/models/molecule.js';
import { hopswarm, scratchFolder } from '../support/cli.js';
import { PYRAZINE, saved, written } from '../support/molecules.js';
import { expectClose, expectEstimate, runPoint } from '../support/physics.js';

const SHARED = process.env.HOPSWARM_SHARED;
const sample = (name) => join(SHARED, 'samples', name);
const reference = (name) =>
  JSON.parse(readFileSync(join(SHARED, `reference/molecules/${name}.json`), 'utf8'));
const SO2 = { file: sample('lvc/so2/LVC.template') };
const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);

/** The model at a Cartesian geometry as it stands, with no alignment. */
async function cartesianModel(keys) {
  const model = readLvcModel(keys);
  const { geometry, displacements, masses } = model.molecule;
  const columns = readFileSync(join(keys.file, '../V0.txt'), 'utf8')
    .trim()
    .split('\n')
    .slice(-geometry.length);
  // ∂Q/∂x, from the file's own numbers.
  const slopes = model.coordinates.map((name, k) =>
    columns.map(
      (row, i) => row.trim().split(/\s+/)[name.slice(1) - 1] * Math.sqrt(perAxis(masses)[i] / model.mass[k]),
    ),
  );
  expectClose(
    slopes.map((a) => displacements.map((b) => dot(a, b))),
    slopes.map((_, i) => slopes.map((_, j) => Number(i === j))),
    1e-12,
  );
  const evaluator = await providerOf(model).open();
  const inQ = (change) => slopes.map((slope) => dot(slope, change));
  const positionOf = (x) => inQ(x.flat().map((value, i) => value - geometry[i]));
  const evaluate = async (x) =>
    (
      await evaluator.evaluate([{ position: positionOf(x), gradients: [0, 1, 2, 3], wanted: ['couplings'] }])
    )[0];
  const inSpace = (vector) =>
    geometry.map((_, i) =>
      dot(
        vector,
        slopes.map((slope) => slope[i]),
      ),
    );
  return { model, slopes, evaluate, inSpace };
}

test.each([
  ['so2', 1],
  ['so2', 3],
  ['thioformaldehyde', 1],
  ['thioformaldehyde', 3],
])(
  '%s of multiplicity %d has the energies, gradients and couplings of the reference',
  async (name, multiplicity) => {
    const { evaluate, inSpace } = await cartesianModel({
      file: sample(`lvc/${name}/LVC.template`),
      multiplicity,
    });
    for (const { geometry_bohr: x, by_multiplicity: all } of reference(`lvc-${name}`).cases) {
      const [found, expected] = [await evaluate(x), all[multiplicity]];
      expectClose(found.energies, expected.energies, 1e-10);
      expectClose(found.gradients.map(inSpace), expected.gradients, 1e-10);
      for (const [pair, vector] of Object.entries(expected.nac_up_to_sign)) {
        const [i, j] = pair.split('-');
        const ours = inSpace(found.couplings[i][j]);
        expectClose(
          ours.map((d) => (dot(ours, vector) < 0 ? -d : d)),
          vector,
          1e-7,
        );
      }
    }
  },
);

test.each([
  ['singlets', 1],
  ['triplets', 3],
])("SO2's %s are SHARC's own along its trajectory", async (key, multiplicity) => {
  const { evaluate } = await cartesianModel({ ...SO2, multiplicity });
  for (const frame of reference('lvc-so2-sharc-trajectory').frames)
    expectClose((await evaluate(frame.geometry_bohr)).energies, frame[key], 6e-8);
});

/** SO2's singlets as formulas of the atoms' own coordinates, in which MLatom moved them. */
async function so2InSpace() {
  const { model, slopes } = await cartesianModel(SO2);
  const { geometry, masses } = model.molecule;
  const coordinates = geometry.map((_, i) => `x${i}`);
  const sum = (terms) => terms.join(' + ') || '0';
  const modes = slopes.map((slope, k) => [
    model.coordinates[k],
    sum(slope.map((s, i) => `${s} * (x${i} - ${geometry[i]})`)),
  ]);
  const well = sum(model.coordinates.map((q, k) => `${q}^2 / ${2 * model.mass[k]}`));
  const terms = parseTemplate(readFileSync(SO2.file, 'utf8'), 9).terms.filter(
    (term) => term.multiplicity === 1,
  );
  const element = (i, j) =>
    terms
      .filter(({ states }) => `${states}` === `${[i, j].sort()}`)
      .map(({ value, modes }) => [value, ...modes.map((k) => `q${k + 1}`)].join(' * '));
  const potential = [0, 1, 2, 3].map((i, _, all) =>
    all.map((j) => sum([...(i === j ? [well] : []), ...element(i, j)])),
  );
  return { coordinates, mass: perAxis(masses), definitions: Object.fromEntries(modes), potential };
}

test.each(reference('lzbl-so2-trajectories').trajectories)(
  "MLatom's Landau-Zener trajectory %# replays hop for hop",
  async (theirs) => {
    const model = await so2InSpace();
    const thresholds = theirs.random_number.filter(
      (_, n) => Math.max(...(theirs.probabilities[n] ?? [])) > 1e-10,
    );
    const velocity = theirs.initial_velocities_angstrom_per_fs
      .flat()
      .map((v) => (v * ANGSTROM) / FEMTOSECOND);
    const { recorded } = await runPoint('cpu', {
      model,
      method: { name: 'lzbl', thresholds },
      initial: {
        position: theirs.initial_geometry_angstrom.flat().map((x) => x * ANGSTROM),
        momentum: velocity.map((v, k) => v * model.mass[k]),
        state: { adiabatic: 2 },
      },
      timestep: '0.5 fs',
      until: { time: '60 fs' },
      trajectories: 1,
      record: { trajectories: 1 },
    });
    const [{ activeState, energies, kineticEnergy, position }] = recorded;
    expect(activeState).toEqual(theirs.state);
    // MLatom's dalton and masses differ from ours by parts in 10⁸.
    expectClose([energies, kineticEnergy], [theirs.energies, theirs.kinetic], 1e-7);
    expectClose(
      position.at(-1).map((x) => x / ANGSTROM),
      theirs.final_geometry_angstrom,
      1e-6,
    );
  },
);

test('webgpu: so2-lvc.yaml runs, agrees with the reference, and says that spin-orbit coupling is left out', async () => {
  const { stdout, stderr } = hopswarm([
    'run',
    join(SHARED, 'jobs/so2-lvc.yaml'),
    '--backend',
    'webgpu',
    '--json',
  ]);
  expect(stderr).toContain('spin-orbit couplings are not used');
  const { job, points, warnings } = JSON.parse(stdout);
  expect([points[0].trajectories.finished, warnings.length]).toEqual([10_000, 1]);
  const { adiabaticPopulation: few } = await runPoint('cpu', {
    ...job,
    trajectories: 200,
    until: { time: '20 fs' },
  });
  expectEstimate(
    { mean: few.mean[20], error: few.error[20] },
    points[0].observables.adiabaticPopulation.mean[20],
    0.01,
  );
});

test('the example of pyrazine starts with the adiabatic population of the exact wave packet', async () => {
  const { adiabaticPopulation } = await runPoint('cpu', {
    model: PYRAZINE,
    method: 'ehrenfest',
    initial: { wigner: {}, state: { diabatic: 2 } },
    timestep: 0.01,
    until: { time: 0.01 },
    trajectories: 4000,
  });
  const [upper] = reference('lvc-pyrazine-3mode-exact').upper_adiabatic_population;
  expectEstimate(adiabaticPopulation, [0, 1 - upper, upper]);
});

test.each(['gaussian', 'molcas', 'orca', 'columbus'])(
  'the Molden file of %s gives the modes of the reference',
  (name) => {
    const expected = reference('molden')[`${name}.molden`];
    const { molecule, mass, oscillator, warnings } = readMolecule({ file: sample(`molden/${name}.molden`) });
    expect([molecule.symbols, warnings]).toEqual([expected.elements, []]);
    expectClose(molecule.geometry, expected.geometry_bohr, 1e-8);
    expectClose(
      molecule.masses.map((m) => m / DALTON),
      expected.masses_u,
      1e-7,
    );
    const { frequency, modes } = oscillator;
    expectClose(frequency.reduce((a, b) => a + b) / 2, expected.zero_point_energy_hartree, 1e-9);
    const spreads = mass.map((m, k) =>
      Math.sqrt(modes.reduce((sum, mode, n) => sum + mode[k] ** 2 / (2 * m * frequency[n]), 0)),
    );
    expectClose(spreads, expected.wigner_0K_position_std_bohr, 1e-8);
  },
);

test("MLatom's databases give the reference's geometries, kinetic energies and frequencies", () => {
  const { 'cnh4-initial-conditions.json': starts, 'fulvene-eqmol.json': fulvene } = reference('mlatom-files');
  const structures = readStructures(sample('mlatom/cnh4-initial-conditions.json'));
  expect([structures[0].charge, structures[0].atoms.map((atom) => atom.atomicNumber)]).toEqual([
    1,
    starts.atomic_numbers,
  ]);
  expectClose(
    structures[0].geometry.map((x) => x / ANGSTROM),
    starts.first_geometry_angstrom,
    1e-11,
  );
  const kinetic = ({ velocities, masses }) =>
    (DALTON *
      dot(
        perAxis(masses),
        velocities.map((v) => v * v),
      )) /
    2;
  expectClose(structures.map(kinetic), starts.kinetic_hartree, 1e-8);
  const { oscillator, warnings } = readMolecule({ file: sample('mlatom/fulvene-eqmol.json') });
  expectClose(
    oscillator.frequency.map((omega) => omega * WAVENUMBERS_PER_HARTREE),
    fulvene.frequencies_cm,
    1e-9,
  );
  expect(warnings).toEqual([]);
});

test("MLatom's H5MD and JSON trajectories are read, and a cut one is refused", async () => {
  const [theirs] = reference('lzbl-so2-trajectories').trajectories;
  const [whole, begun] = await readHistories([sample('mlatom')]);
  expect([whole.activeState, begun.activeState, whole.states]).toEqual([
    theirs.state,
    theirs.state.slice(0, 3),
    4,
  ]);
  expectClose(
    whole.time.map((t) => t / FEMTOSECOND),
    theirs.time_fs,
    1e-9,
  );
  await loadHdf5();
  const frames = readStructures(sample('mlatom/so2-lzbl.h5'));
  expectClose(
    frames.at(-1).geometry.map((x) => x / ANGSTROM),
    theirs.final_geometry_angstrom,
    1e-6,
  );
  expectClose(
    frames[0].velocities.map((v) => (v * FEMTOSECOND) / ANGSTROM),
    theirs.initial_velocities_angstrom_per_fs,
    1e-8,
  );
  const cut = written('cut.h5', readFileSync(sample('mlatom/so2-lzbl.h5')));
  truncateSync(cut, 40_000);
  await expect(readHistories([cut])).rejects.toThrow(/cut short/);
});

test("mudslide's log is read, compressed with xz too", async () => {
  const folder = scratchFolder();
  cpSync(sample('mudslide/trace'), folder, {
    recursive: true,
    filter: (path) => !path.endsWith('traj-0.yaml'),
  });
  written('packed.xz', execFileSync('xz', ['-c', join(folder, 'traj-0-log_0.yaml')]), folder);
  written(
    'traj-0.yaml',
    readFileSync(sample('mudslide/trace/traj-0.yaml'), 'utf8').replace('traj-0-log_0.yaml', 'packed.xz'),
    folder,
  );
  const [plain, packed] = await readHistories([sample('mudslide/trace'), folder]);
  expect([plain.time.length, plain.time.at(-1), plain.activeState.at(-1), plain.states]).toEqual([
    18, 820, 1, 2,
  ]);
  expect(packed.time).toEqual(plain.time);
});

test('h5py reads our H5MD, and ASE our XYZ', async () => {
  const { result, path } = await saved({
    model: PYRAZINE,
    method: 'fssh',
    initial: { wigner: {}, state: { adiabatic: 2 } },
    timestep: '0.25 fs',
    until: { time: '2 fs' },
    trajectories: 1,
    record: { trajectories: 1, every: '1 fs' },
    seed: 1,
  });
  const script = `
import ase.io, h5py, json, sys
frames, file = ase.io.read(sys.argv[1], ':'), h5py.File(sys.argv[2])
part = file['particles/all']
print(json.dumps({
    'xyz': [frame.positions.tolist() for frame in frames],
    'h5md': part['position/value'][()].tolist(),
    'energies': file['observables/state_energies/value'][()].tolist(),
    'facts': [frames[0].get_chemical_formula(), int(frames[2].info['time_fs']), file['h5md'].attrs['version'].tolist(),
              part['velocities/step'][()].tolist(), part['position/value'].attrs['unit'], part['box'].attrs['boundary'].tolist()],
}))`;
  const found = JSON.parse(
    execFileSync('/usr/bin/python3', ['-c', script, path('trajectory_0.xyz'), path('trajectory_0.h5')], {
      encoding: 'utf8',
    }),
  );
  const [{ molecule, recorded }] = result.points;
  const expected = recorded[0].position.map((q) =>
    byAtom(cartesianPosition(molecule, q).map((x) => x / ANGSTROM)),
  );
  expectClose([found.xyz, found.h5md], [expected, expected], 1e-10);
  expect(found.energies).toEqual(recorded[0].energies);
  expect(found.facts).toEqual(['C4H4N2', 2, [1, 1], [0, 4, 8], 'Angstrom', ['none', 'none', 'none']]);
});
