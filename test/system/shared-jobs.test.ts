// The job files and tables of the shared folder, which HOPSWARM_SHARED names.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sigmaZ } from '../support/benchmarks.js';
import { hopswarm, scratchFolder } from '../support/cli.js';
import { BACKENDS, expectClose, expectEstimate } from '../support/physics.js';
import { checkScattering } from '../support/scattering.js';

const shared = process.env.HOPSWARM_SHARED;
if (!shared) throw new Error('Set HOPSWARM_SHARED to the folder that holds jobs/ and reference/.');

const { cases } = JSON.parse(readFileSync(join(shared, 'reference/mudslide/scattering.json'), 'utf8'));

function runShared(job, ...flags) {
  const { status, stdout, stderr } = hopswarm(['run', join(shared, 'jobs', job), '--json', ...flags]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test('tully2-scan.yaml runs unchanged on the shaders', () => {
  const { backend, warnings, points } = runShared('tully2-scan.yaml');
  expect([backend.kind, warnings, points.length]).toEqual(['webgpu', [], 21]);
  const { mean, error } = points.find(({ at }) => at['initial.momentum'] === 25).observables.transmitted;
  expectClose(
    mean,
    cases.find(({ model, p0 }) => model === 'tully2' && p0 === 25).transmitted,
    4 * error[0] + 0.002,
  );
});

test('spin-boson.yaml runs unchanged on the shaders, and follows the Ehrenfest curve', () => {
  const { backend, warnings, points } = runShared('spin-boson.yaml');
  expect([backend.kind, warnings]).toEqual(['webgpu', []]);
  const { ehrenfest } = JSON.parse(readFileSync(join(shared, 'reference/nqc/spin-boson.json'), 'utf8'));
  const { mean, error } = sigmaZ(points[0].observables.diabaticPopulation);
  // The curve and its errors have four decimals.
  expectEstimate(
    { mean, error: error.map((own, k) => Math.hypot(own, ehrenfest.standardError[k])) },
    ehrenfest.sigmaZ,
    3e-4,
  );
});

test.each([
  ['so2-spin-orbit.yaml', 0.409, 0.015],
  ['large-complex.yaml', 0.941, 0.008],
])('%s runs unchanged on the shaders, and gives its triplet yield', (job, triplets, spread) => {
  const { backend, points } = runShared(job);
  const { mean, error } = points[0].observables.multiplicityPopulation;
  expect([backend.kind, points[0].trajectories.failed]).toEqual(['webgpu', 0]);
  expectClose(mean.at(-1)[1], triplets, 4 * Math.hypot(error.at(-1)[1], spread));
});

test('h5py reads the recorded trajectories', () => {
  const out = join(scratchFolder(), 'out');
  const settings = ['record.trajectories=[2]', 'initial.momentum=30', 'trajectories=4'].flatMap((one) => [
    '--set',
    one,
  ]);
  const [{ position, events }] = runShared('tully2-scan.yaml', '--out', out, ...settings).points[0].recorded;
  const program =
    "import h5py, json, sys; g = h5py.File(sys.argv[1])['point_0/trajectory_2']; print(json.dumps([g['position'][:].tolist(), g['events/time'][:].tolist()]))";
  const read = execFileSync('/usr/bin/python3', ['-c', program, join(out, 'trajectories.h5')], {
    encoding: 'utf8',
  });
  expect(JSON.parse(read)).toEqual([position, events.map(({ time }) => time)]);
});

describe.each(BACKENDS)('%s', (backend) => {
  test('diatomic.yaml runs unchanged, and keeps its energy and its numbers', () => {
    const { warnings, points } = runShared('diatomic.yaml', '--backend', backend);
    const { totalEnergy, v, J } = points[0].observables;
    expect([warnings, v.mean, J.mean]).toEqual([[], [2, 2, 2, 2, 2], [5, 5, 5, 5, 5]]);
    // Verlet's error is of the order of (ω dt)² / 8 of the energy, which is 3e-6.
    expectClose(
      totalEnergy.mean,
      v.mean.map(() => 0.0537818),
      3e-6,
    );
  });

  test('formula-model.yaml runs unchanged, and ends near the Landau-Zener formula', () => {
    const { warnings, points } = runShared('formula-model.yaml', '--backend', backend);
    const { adiabaticPopulation, totalEnergy } = points[0].observables;
    expect([warnings, points[0].time.length]).toEqual([[], 31]);
    // The speed rises by 0.15% on the way to the crossing, and the run ends at a finite distance.
    expectClose(adiabaticPopulation.mean.at(-1)[1], Math.exp((-Math.PI * 0.004 ** 2) / (0.01 * 0.01)), 1e-3);
    // Four units in the last place of 50 hartree in f32.
    for (const energy of totalEnergy.mean) expectClose(energy, totalEnergy.mean[0], 1.6e-5);
  });

  test.each(cases)(
    '$model at momentum $p0 matches scattering.json with a large sample',
    async (reference) => {
      await checkScattering(backend, reference, 'fssh', backend === 'cpu' ? 2500 : 100_000);
    },
  );
});
