import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '#src/index.js';
import { readLvcModel } from '#src/job/model/lvc.js';
import { matrixFormOf } from '#src/models/matrix/build.js';
import { spinStates } from '#src/models/spin.js';
import { expectClose } from '../support/physics.js';

const SHARED = process.env.HOPSWARM_SHARED;
const { cases } = JSON.parse(readFileSync(join(SHARED, 'reference/spin-orbit/points.json'), 'utf8'));
const modelIn = (folder) => ({ file: join(SHARED, folder, 'LVC.template'), spinOrbit: true });

test.each(cases)("SHARC's energies and gradient of $files, case %#", async (expected) => {
  const { points, spin } = await run({ task: 'surface', model: modelIn(expected.files), at: [expected.Q] });
  const [{ energies, forces, mchEnergies, multiplicityWeights }] = points;
  expectClose(energies, expected.diagonal_energies, 1e-8, 'energies');
  expectClose(
    forces[expected.state].map((force) => -force),
    expected.gradient,
    1e-8,
    'gradient',
  );
  expectClose(
    spinStates(spin).map(({ spinFree }) => mchEnergies[spinFree]),
    expected.mch_energies,
    1e-8,
    'MCH energies',
  );
  spin.blocks.forEach(({ multiplicity }, b) =>
    expectClose(
      multiplicityWeights.map((weights) => weights[b]),
      expected.weight_by_multiplicity[multiplicity],
      1e-7,
      'weights',
    ),
  );
});

test.each([
  ['lvc/so2', false],
  ['lvc/thioformaldehyde', false],
  ['lvc-soc/rhenium', false],
  ['lvc-soc/synthetic-80', false],
  ['lvc-soc/two-mode-kramers', true],
])('%s is real, unless it has Kramers pairs', (folder, hasPairs) => {
  const { isComplex, hasKramersPairs } = matrixFormOf(readLvcModel(modelIn(`samples/${folder}`)));
  expect([isComplex, hasKramersPairs]).toEqual([hasPairs, hasPairs]);
});
