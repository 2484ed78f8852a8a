// Real molecules of the shared folder, which HOPSWARM_SHARED names.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '#src/index.js';
import { readLvcModel } from '#src/job/model/lvc.js';
import { ANGSTROM } from '#src/numerics/constants.js';
import { mean } from '#src/numerics/numbers.js';

const shared = process.env.HOPSWARM_SHARED;
if (!shared) throw new Error('Set HOPSWARM_SHARED to the folder that holds cases/ and samples/.');

const falseWells = (keys) => readLvcModel(keys).warnings.filter((warning) => warning.includes('run away'));

test("toluene's methyl group keeps its bonds once the mode that the warning names is frozen", async () => {
  const model = { engine: 'xtb', molecule: join(shared, 'cases/soft-torsion/toluene.molden') };
  const job = { task: 'initial-conditions', model, count: 500, temperature: '300 K', seed: 1 } as const;
  const [, freezeBelow] = /mode of 14.1 cm⁻¹.* C11–H12 .* freezeBelow: (.*) to/.exec(
    (await run(job)).warnings[0],
  );
  const { points, warnings } = await run({ ...job, freezeBelow });
  const lengths = points.map(({ position: x }) => Math.hypot(...[0, 1, 2].map((k) => x[33 + k] - x[36 + k])));
  expect(mean(lengths) / ANGSTROM).toBeCloseTo(1.11, 1);
  expect(warnings).toEqual([]);
});

test('a false well is found where there is one, and in no sound template', () => {
  const file = join(shared, 'cases/runaway/LVC.template');
  expect(falseWells({ file })).toEqual([expect.stringMatching(/128 eV .* mode 9 /)]);
  for (const folder of ['samples/lvc', 'samples/lvc-soc'].map((name) => join(shared, name))) {
    for (const { name } of readdirSync(folder, { withFileTypes: true }).filter((entry) =>
      entry.isDirectory(),
    ))
      expect(falseWells({ file: join(folder, name, 'LVC.template'), spinOrbit: true }), name).toEqual([]);
  }
});
