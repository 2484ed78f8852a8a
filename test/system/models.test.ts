// The tables of models and statistics in the shared folder, which HOPSWARM_SHARED names.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ReferenceBackend } from '#fallback/backend.js';
import { surveyAdapters } from '#src/gpu/adapters.js';
import { openChosen } from '#src/gpu/backend.js';
import { modelCode } from '#src/models/code.js';
import {
  activePopulations,
  densityMatrix,
  energyStatistics,
  scatteringProbabilities,
} from '#src/tasks/dynamics/statistics/snapshot.js';
import { diabatsAt } from '#src/tasks/surface/diabats.js';
import { diagonaliser } from '#src/tasks/surface/point.js';
import { hopswarm } from '../support/cli.js';
import { BACKENDS, expectClose } from '../support/physics.js';
import { expectRelative, modelOf, surfaceAt } from '../support/surfaces.js';

const shared = process.env.HOPSWARM_SHARED;
if (!shared) throw new Error('Set HOPSWARM_SHARED to the folder that holds jobs/ and reference/.');

const reference = (name) => JSON.parse(readFileSync(join(shared, `reference/${name}.json`), 'utf8'));
const mudslide = reference('mudslide/models').models;

const bath = ({ scheme, N, omega_c, strength, omega_max }) => ({
  bath: scheme,
  modes: N,
  cutoff: omega_c,
  strength,
  maxFrequency: omega_max,
});

/** Our name for each of NQCModels.jl's, and our keys for its parameters. Metal bands are not among our models. */
const NQC = {
  Harmonic: ['harmonic', ({ m, omega, x0 }, dimensions) => ({ mass: m, omega, equilibrium: x0, dimensions })],
  Morse: ['morse', ({ De, a, x0 }) => ({ depth: De, range: a, equilibrium: x0 })],
  Logistic: ['logistic'],
  DiatomicHarmonic: ['diatomic', () => ({ bond: 'harmonic', masses: [1, 1] })],
  DarlingHollowayElbow: ['darling-holloway-elbow'],
  DoubleWell: ['double-well', ({ m, ...rest }) => ({ mass: m, ...rest })],
  TullyModelOne: ['tully1'],
  TullyModelTwo: ['tully2'],
  TullyModelThree: ['tully3'],
  AnanthModelOne: ['ananth1'],
  AnanthModelTwo: ['ananth2'],
  ThreeStateMorse: ['three-state-morse'],
  GatesHollowayElbow: ['gates-holloway-elbow'],
  OuyangModelOne: ['ouyang1'],
  Scattering1D: ['scattering-1d'],
  MiaoSubotnik: ['miao-subotnik'],
  ErpenbeckThoss: ['erpenbeck-thoss'],
  AndersonHaldane: ['anderson-haldane'],
  SpinBoson: ['spin-boson', (given) => ({ ...bath(given), bias: given.epsilon, tunnelling: given.Delta })],
  BosonBath: ['boson-bath', bath],
  FMO7: ['fmo', ({ modes_per_site }) => ({ modes: modes_per_site })],
  Pyrazine4: ['pyrazine'],
};

const nqc = reference('nqc/models').models.filter(({ name }) => name !== 'AndersonHolstein');

function expectAdiabats(point, { energies, forces, abs_couplings }, precision) {
  expectRelative(point.energies, energies, precision, 'energies', 0.01);
  expectRelative(point.forces, forces, precision, 'forces', 0.01);
  const pairs = Object.keys(abs_couplings).map((pair) => pair.split('-'));
  expectRelative(
    pairs.map(([i, j]) => point.couplings[i][j].map(Math.abs)),
    Object.values(abs_couplings),
    precision,
    'couplings',
    0.01,
  );
}

describe.each(BACKENDS)('%s', (name) => {
  // f32 is good to some units in its last place for V. Forces and couplings divide that by a gap.
  const [direct, derived] = name === 'cpu' ? [1e-9, 1e-8] : [2e-6, 3e-5];

  async function evaluate(given, points) {
    const backend =
      name === 'cpu' ? await ReferenceBackend.open(1) : (await openChosen(await surveyAdapters())).backend;
    const model = modelOf(given);
    const diagonalise = diagonaliser(backend.info.precision);
    const found = [];
    for await (const diabats of diabatsAt(
      backend,
      modelCode(model),
      model.potential.length,
      points.map(({ x }) => x),
    )) {
      found.push({ ...diagonalise(points[found.length].x, diabats), gradient: diabats.gradient });
    }
    await backend.close();
    return { found, mass: model.mass };
  }

  test.each(Object.entries(mudslide))("%s has mudslide's values", async (key, { points, mass }) => {
    const grid = key === 'shin_metiu' ? { gridPoints: 128, gridLength: 19 - 2e-8 } : {};
    const ours = await evaluate({ name: key.replace('_', '-'), ...grid }, points);
    expect(ours.mass).toEqual(mass);
    points.forEach((point, n) => {
      if (point.V) expectRelative(ours.found[n].diabatic, point.V, direct, 'V', 0.01);
      expectAdiabats(ours.found[n], point, derived);
    });
  });

  test.each(nqc)("$name has NQCModels.jl's values", async ({ name, params, ndim, points }) => {
    const [ours, keys = (same) => same] = NQC[name];
    const { found } = await evaluate({ name: ours, ...keys(params, ndim) }, points);
    const both = (key, theirs) => [found.map((point) => point[key]), points.map((point) => point[theirs])];
    expectRelative(...both('diabatic', 'V'), direct, 'V');
    expectRelative(...both('gradient', 'dV'), 2 * direct, 'dV');
    if (!points[0].energies) return;
    expectRelative(...both('energies', 'energies'), direct, 'energies');
    expectRelative(
      found.map(({ couplings }) => couplings[0][1].map(Math.abs)),
      points.map(({ absCoupling01 }) => absCoupling01),
      derived,
      'couplings',
      0.01,
    );
  });
});

test("Shin-Metiu's default grid is converged", async () => {
  const { points } = mudslide.shin_metiu;
  const found = await surfaceAt(
    'shin-metiu',
    points.map(({ x }) => x),
  );
  points.forEach(({ converged_grid }, n) => {
    expectClose(found[n].energies, converged_grid.energies, 2e-6);
    // The table has five digits.
    expectAdiabats(found[n], converged_grid, 1e-4);
  });
});

test('surface.yaml runs unchanged', () => {
  const { status, stdout, stderr } = hopswarm(['run', join(shared, 'jobs/surface.yaml'), '--json']);
  expect(status, stderr).toBe(0);
  const { points } = JSON.parse(stdout);
  expect(points.map(({ position }) => position)).toEqual([[-2], [0], [1.5]]);
  expectAdiabats(
    points[1],
    mudslide.superexchange.points.find(({ x }) => x[0] === 0),
    1e-8,
  );
});

test('exact-wavepacket.yaml runs unchanged', () => {
  const { status, stdout, stderr } = hopswarm(['run', join(shared, 'jobs/exact-wavepacket.yaml'), '--json']);
  expect(status, stderr).toBe(0);
  const { points, warnings } = JSON.parse(stdout);
  const { transmitted } = reference('mudslide/exact').cases.find(
    ({ model, p0 }) => model === 'tully1' && p0 === 20,
  );
  expectClose(points[0].observables.transmitted.mean, transmitted, 1e-4);
  expect(warnings).toEqual([]);
});

test("mudslide's harmonic water has three vibrations", () => {
  const { oscillator, coordinates } = modelOf({
    name: 'hessian',
    file: join(shared, 'samples/mudslide/harmonic_water.json'),
  });
  expect([coordinates.length, oscillator.frequency.length]).toEqual([9, 3]);
});

test("the statistics of users' arrays are those of tsh-stat.json", () => {
  const { input, ...expected } = reference('libra/tsh-stat');
  const amplitudes = { real: input.c_adi_re, imaginary: input.c_adi_im };
  expectClose(activePopulations(input.active, 3), expected.sh_pop, 1e-14);
  for (const [key, transform] of [['dm_adi'], ['dm_dia', input.U]]) {
    const { real, imaginary } = densityMatrix(amplitudes, transform);
    expectClose([real, imaginary], [expected[key].re, expected[key].im], 1e-14, key);
  }
  const moving = { momentum: input.p, mass: input.inverse_mass.map((inverse) => 1 / inverse) };
  const [real, imaginary] = Object.values(amplitudes).map((part) =>
    part.map((c, n) => input.U[n].map((row) => row.reduce((sum, u, k) => sum + u * c[k], 0))),
  );
  for (const [key, hamiltonian, state] of [
    ['compute_etot', input.E_adi, amplitudes],
    ['compute_etot', input.H_dia, { real, imaginary }],
    ['compute_etot_tsh', input.E_adi, input.active],
  ]) {
    const { kinetic, potential, total } = energyStatistics({ ...moving, hamiltonian, state });
    const { Ekin, dEkin, Epot, dEpot, Etot, dEtot } = expected[key];
    expectClose(
      [kinetic, potential, total].map(Object.values),
      [Ekin, dEkin, Epot, dEpot, Etot, dEtot],
      1e-14,
      key,
    );
  }
  const scattering = scatteringProbabilities({
    position: input.q0,
    active: input.active,
    states: 3,
    bounds: [-10, 10],
  });
  expectClose(Object.values(scattering), Object.values(expected.scattering), 1e-14);
});
