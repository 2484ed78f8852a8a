// The published MS-ANI model of fulvene, from the shared folder that HOPSWARM_SHARED names.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '#src/index.js';
import { ANGSTROM } from '#src/numerics/constants.js';
import { writeMolecule } from '../support/ani.js';
import { hopswarm, scratchFolder } from '../support/cli.js';
import { BACKENDS, expectClose } from '../support/physics.js';

const shared = process.env.HOPSWARM_SHARED;
if (!shared) throw new Error('Set HOPSWARM_SHARED to the folder that holds jobs/ and reference/.');

const reference = JSON.parse(readFileSync(join(shared, 'reference/molecules/msani-fulvene.json'), 'utf8'));

/** In hartree, and hartree per Å. The table's energies have 10 decimals. See test/physics/ani.test.ts for f32. */
const TOLERANCE = { cpu: 1e-10, webgpu: 5e-6 };

test.each(BACKENDS)('%s: the energies and gradients match msani-fulvene.json', async (backend) => {
  for (const { geometry, energies, gradients } of reference.cases) {
    const molecule = writeMolecule(scratchFolder(), reference.elements, geometry);
    const at = [geometry.flat().map((x) => x * ANGSTROM)];
    const model = { ani: join(shared, 'samples/mlatom/fulvene-msani.json'), molecule };
    const { backend: used, points } = await run({ task: 'surface', model, at }, { backend });
    expect(used.kind).toBe(backend);
    expectClose(points[0].energies, energies, TOLERANCE[backend], 'energy');
    const ours = points[0].forces.flat().map((force) => -force * ANGSTROM);
    expectClose(ours, gradients, TOLERANCE[backend], 'gradient');
  }
});

test('fulvene-ani.yaml runs unchanged on the shaders, and follows the published S1 population', () => {
  const { status, stdout, stderr } = hopswarm(['run', join(shared, 'jobs/fulvene-ani.yaml'), '--json']);
  expect(status, stderr).toBe(0);
  const { backend, warnings, points } = JSON.parse(stdout);
  expect([backend.kind, warnings, points[0].trajectories.finished]).toEqual(['webgpu', [], 256]);
  const upper = points[0].observables.adiabaticPopulation.mean.map((shares) => shares[1]);
  expectClose(upper, reference.s1_population_published, 0.1, 'S1');
});
