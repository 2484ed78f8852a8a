// The job files and tables of the shared folder, which HOPSWARM_SHARED names.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hopswarm } from '../support/cli.js';
import { BACKENDS, expectClose } from '../support/physics.js';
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

describe.each(BACKENDS)('%s', (backend) => {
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
      await checkScattering(backend, reference, 'fssh', backend === 'cpu' ? 5000 : 200_000);
    },
  );
});
