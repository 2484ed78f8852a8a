import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readStructures } from '#src/formats/structures.js';
import { listedStart, readConfigurations } from '#src/initial/configurations.js';
import { moleculeOf } from '#src/job/model/molecule.js';
import { atomCoordinateNames, perAxis } from '#src/models/molecule.js';

const FILE = join(process.env.HOPSWARM_SHARED, 'samples/lvc-soc/initconds.excited');

test("SHARC's own initconds gives the kinetic energy and the state that it records", () => {
  const molecule = moleculeOf(readStructures(FILE)[0]);
  const mass = perAxis(molecule.masses);
  const { momenta, selection, warnings } = readConfigurations(
    { file: FILE },
    {
      molecule,
      mass,
      coordinates: atomCoordinateNames(6),
    },
  );
  const kinetic = momenta[0].reduce((sum, p, k) => sum + (p * p) / (2 * mass[k]), 0);
  expect(kinetic).toBeCloseTo(Number(/^Ekin +(\S+)/m.exec(readFileSync(FILE, 'utf8'))[1]), 10);
  expect(selection.selected).toEqual([{ sample: 1, state: 1 }]);
  expect(listedStart(FILE)).toEqual({ mch: 'listed' });
  expect(warnings).toEqual([]);
});
