import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { coefficientFunction } from '#src/models/diffraction/coefficients.js';
import { logLikelihoodFunction } from '#src/models/diffraction/likelihood.js';
import { smallMolecule } from '#src/tasks/diffraction/molecule/coordinates.js';
import { uniformOrders } from '#src/tasks/diffraction/fit/quadrature-order.js';
import { parametersOf } from '#src/tasks/diffraction/molecule/prior.js';
import { likelihoodShader } from '#src/tasks/diffraction/plan/shader.js';
import { structureOf } from '#src/tasks/diffraction/molecule/structure.js';
import { real } from '#src/ensemble/fields.js';
import { parseAtom } from '#src/formats/elements.js';
import { resolveDiffraction } from '#src/tasks/diffraction/keys/resolve.js';
import { ROOT, scratchFolder } from './cli.js';
import { openGpu } from './gpu.js';
import { expectClose } from './physics.js';

export const NO2 = join(ROOT, 'examples/no2.xyz');

/** Ethanol without symmetry: C, C, O, the H of OH, two H on the middle C, and three on the first. */
export const ETHANOL = `9\n
C 1.21 -0.23 0.01\nC -0.08 0.56 0.03\nO -1.21 -0.29 -0.06\nH -1.14 -0.96 0.63\nH -0.13 1.17 0.94\nH -0.13 1.23 -0.83
H 2.08 0.44 0.05\nH 1.27 -0.83 -0.90\nH 1.26 -0.91 0.87\n`;

export function scratchFile(name, contents) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, contents);
  return path;
}

/** A small simulation of stretched NO2, with `changes` made to it and to its `simulate`. */
export function simulation({ simulate = {}, ...changes } = {}) {
  return {
    task: 'diffraction',
    molecule: NO2,
    probe: { electrons: '3.7 MeV' },
    simulate: {
      truth: changes.molecule ? {} : { d1: '1.35 Å', d2: '1.05 Å', angle: 2.34 },
      q: { points: 20 },
      errors: { name: 'constant', sigma: 0.1 },
      ...simulate,
    },
    seed: 1,
    ...changes,
  };
}

export function resolved(job) {
  return resolveDiffraction(job, '.');
}

/** What `measure`, which sees `row.theta`, records for each of `thetas`. */
async function onDevice(likelihood, thetas, measure, measured) {
  const { shader, data, operations } = likelihoodShader(likelihood, thetas[0].length);
  const kernel = `import constants::{BANDS, BAND_RINGS, HARMONICS};
    import package::diffraction::coefficients::{band_coefficients, node_geometry};
    import package::diffraction::likelihood::log_likelihood;
    import package::ensemble::row::{record, row};
    fn start_row() {}
    fn advance_row() {}
    fn measure_row() {\n${measure}\n}`;
  const generated = { ...shader.generated, kernel };
  const columns = [real('theta', thetas[0].length)];
  const program = await (
    await openGpu()
  ).compile({ columns, settings: [], measured, operations, shader: { ...shader, generated } });
  const rows = thetas.length;
  const table = program.createTable({ seed: 0, point: 0, first: 0, rows, settings: {}, data });
  const leading = [...thetas.map(() => 1), ...thetas.map(() => 0)];
  await table.write(
    Float64Array.from([...leading, ...thetas[0].flatMap((_, k) => thetas.map((theta) => theta[k]))]),
  );
  const values = await table.values();
  return thetas.map((_, row) => Array.from({ length: measured }, (__, k) => values[k * rows + row]));
}

export async function logLikelihoods(backend, likelihood, thetas) {
  if (backend === 'cpu') return thetas.map(logLikelihoodFunction(likelihood));
  return (await onDevice(likelihood, thetas, 'record(0u, log_likelihood(row.theta));', 1)).flat();
}

/** For each of `thetas`, C as [q][row]. */
export async function coefficientsOn(backend, model, thetas) {
  if (backend === 'cpu') return thetas.map((theta) => [...coefficientFunction(model)(theta)]);
  const [values, whitening] = [0, [1]].map((cell) => model.q.map(() => model.rows.map(() => cell)));
  const size = model.q.length * model.rows.length;
  const measure = `for (var band = 0u; band < BANDS; band++) {
    var sums = band_coefficients(row.theta, node_geometry(row.theta, 0u), band);
    for (var n = 0u; n < BAND_RINGS * HARMONICS; n++) {
      record(min(band * BAND_RINGS * HARMONICS + n, ${size}u), sums[n / HARMONICS][n % HARMONICS]);
      continue;
    }
    continue;
  }`;
  const recorded = await onDevice(
    { model, values, whitening, marginalised: false },
    thetas,
    measure,
    size + 1,
  );
  return recorded.map((flat) => flat.slice(0, size));
}

/** The model of a case of BIGR's reference files, with the amplitudes that they list. */
export function bigrModel({ q, lmk, masses, amplitudes_bohr: f }, { atoms, xyz, model }, order) {
  const geometry = { atoms: atoms.map(parseAtom), masses: atoms.map((symbol) => masses[symbol]) };
  // Far from every case, so that the motions have work to do.
  const molecule = xyz
    ? {
        ...geometry,
        positions: xyz,
        coordinates: [{ name: 'r', kind: 'bond', copies: [{ atoms: [0, 3], moves: [3] }] }],
      }
    : smallMolecule(
        {
          ...geometry,
          positions: [
            [0.3, 1, 0.2],
            [0, 0, 0],
            [0.5, -1.4, 0.4],
          ],
        },
        false,
      );
  const parameters = parametersOf(molecule, model === 'normal' ? ['d1', 'd2', 'angle'] : []);
  const structure = structureOf(molecule, parameters);
  const elements = [...new Set(atoms)];
  const amplitudes = elements.map((symbol) =>
    q.map((_, n) => f[symbol][n] / Math.hypot(...atoms.map((atom) => f[atom][n]))),
  );
  const rows = lmk.map(([l, , k]) => ({ l, k }));
  const elementOf = atoms.map((symbol) => elements.indexOf(symbol));
  return { structure, orders: uniformOrders(structure, order), rows, q, amplitudes, elementOf };
}

export function transposed(rows) {
  return rows[0].map((_, n) => rows.map((row) => row[n]));
}

/** Compares the cases that have one `model` and one molecule, and so share a shader. */
export async function checkCoefficients(backend, reference, isWanted) {
  const cases = reference.cases.filter(isWanted);
  const model = bigrModel(reference, cases[0], backend === 'cpu' ? 9 : 5);
  const thetas = cases.map(({ theta }) => theta ?? [model.structure.motions[0].rest]);
  const expected = cases.map(({ C }) => transposed(C));
  expectClose(await coefficientsOn(backend, model, thetas), expected, backend === 'cpu' ? 1e-9 : 5e-5, 'C');
}

export const BIGR_GROUPS = {
  'rigid NO2': ({ model, xyz }) => model === 'delta' && !xyz,
  'NO2 with widths': ({ model }) => model === 'normal',
  CF2IBr: ({ xyz }) => xyz,
};
