import { expect, test } from 'vitest';
import { run } from '#src/index.js';
import { eigensystem } from '#src/numerics/linear-algebra.js';
import { square, sum, times } from '#src/numerics/numbers.js';
import { figures } from '#src/tasks/surface/report/figures.js';
import { files, summary } from '#src/tasks/surface/report/presenter.js';
import { expectClose } from '../support/physics.js';
import { surfaceAt } from '../support/surfaces.js';
import { CONVENTIONS, randomTemplate, templateFile } from '../support/templates.js';

const USUAL = CONVENTIONS['Condon and Shortley'];
const Q = [0.7, -1.3, 2.1];

/** Each level of a Hermitian matrix is double in the real one of twice its size. */
function levelsOf(entries) {
  const n = entries.length;
  const element = (i, j) => entries[i % n][j % n][Number(i < n !== j < n)] * (i < n && j >= n ? -1 : 1);
  return eigensystem(square(2 * n, element).flat()).values.filter((_, k) => k % 2 === 0);
}

test.each([
  [[2, 0, 2], USUAL],
  [[2, 0, 1], undefined],
  [[0, 2, 0, 1], USUAL],
])(
  'the surfaces of %j are the levels of its Hamiltonian, with their slopes (%#)',
  async (counts, convention) => {
    const { file, hamiltonian } = randomTemplate({ counts, convention });
    const [point] = await surfaceAt({ file, spinOrbit: true }, [Q]);
    const n = point.energies.length;
    expectClose(
      square(n, (i, j) => [point.diabatic[i][j], point.diabaticImaginary[i][j]]),
      hamiltonian(Q),
      1e-15,
    );
    expectClose(point.energies, levelsOf(hamiltonian(Q)), 1e-14);
    const moved = Q.map((q, k) => [1e-5, -1e-5].map((step) => levelsOf(hamiltonian(Q.with(k, q + step)))));
    expectClose(
      point.forces,
      times(n, (i) => moved.map(([up, down]) => (down[i] - up[i]) / 2e-5)),
      1e-10,
    );

    const multiplicities = counts.flatMap((count, at) => (count > 0 ? [at + 1] : []));
    const alone = await Promise.all(
      multiplicities.map((multiplicity) => surfaceAt({ file, multiplicity }, [Q])),
    );
    expectClose(
      point.mchEnergies,
      alone.map(([{ energies }]) => energies),
      1e-14,
    );
    const totals = multiplicities.map((_, b) => sum(point.multiplicityWeights.map((weights) => weights[b])));
    expectClose(
      totals,
      multiplicities.map((multiplicity) => multiplicity * counts[multiplicity - 1]),
      1e-12,
    );
  },
);

test('a singlet and a triplet that cross mix with one component, and leave two alone', async () => {
  const zeros = '0 0 0 0';
  const file = templateFile(
    [1, 0, 1],
    `kappa; 1; 1 1 1 0.004; lambda; 0; SOC I; 0 0 0.001 0; ${zeros}; -0.001 0 0 0; ${zeros}`,
    1,
  );
  const result = await run({ task: 'surface', model: { file, spinOrbit: true }, at: [[0], [0.375]] });
  const [crossing, beside] = result.points;
  expectClose(crossing.energies, [-0.001, 0, 0, 0.001], 1e-16);
  expectClose(
    beside.multiplicityWeights,
    [
      [0.2, 0.8],
      [0, 1],
      [0, 1],
      [0.8, 0.2],
    ],
    1e-14,
  );
  expectClose(Math.abs(crossing.couplings[0][3][0]), 1, 1e-13);
  expect(crossing).not.toHaveProperty('couplingsImaginary');
  expect(result.warnings).toEqual([expect.stringContaining('degenerate')]);
  expect(summary(result)).toMatch(/mch_S₀ +mch_T₁ +weight_0_singlet/);
  const mch = figures(result).find(({ caption }) => caption.startsWith('MCH'));
  expect([...new Set(mch.samples.map(({ curve }) => curve))]).toEqual(['S₀', 'T₁']);
  expect(files(result)['result.csv']).toContain('diabaticImaginary_0_2');
});

test('Kramers partners share their force, have no coupling, and keep their basis along a path', async () => {
  const { file } = randomTemplate({ counts: [0, 2, 0, 1], convention: USUAL });
  const { points, warnings } = await run({
    task: 'surface',
    model: { file, spinOrbit: true },
    at: [Q, Q.with(0, Q[0] + 1e-7)],
  });
  const [first, second] = points;
  expectClose(first.forces[2], first.forces[3], 1e-14);
  expect([first.couplings[2][3], first.couplingsImaginary[3][2]].flat()).toEqual(times(6, () => NaN));
  for (const part of ['couplings', 'couplingsImaginary'])
    expectClose(second[part][0].slice(2), first[part][0].slice(2), 1e-5);
  expect(warnings).toEqual([]);
});

test('a spin in a turning field has the couplings of its closed form, also when the device is asked for', async () => {
  // The lower state is (cos θ/2, e^{iφ} sin θ/2) and the upper one (−e^{−iφ} sin θ/2, cos θ/2).
  const model = {
    coordinates: ['theta', 'phi'],
    mass: 1,
    potential: [
      ['-cos(theta)', '-sin(theta) * exp(-i * phi)'],
      ['-sin(theta) * exp(i * phi)', 'cos(theta)'],
    ],
  };
  const [theta, phi] = [0.6, 0.9];
  const { points, warnings, backend } = await run(
    { task: 'surface', model, at: [[theta, phi]] },
    { backend: 'webgpu' },
  );
  const [{ energies, couplings, couplingsImaginary }] = points;
  expectClose(energies, [-1, 1], 1e-15);
  const [cos, sin] = [Math.cos(phi) / 2, Math.sin(phi) / 2];
  expectClose(
    [couplings[0][1], couplings[1][0]],
    [-cos, Math.sin(theta) * sin, cos, -Math.sin(theta) * sin],
    1e-15,
  );
  expectClose(
    [couplingsImaginary[0][1], couplingsImaginary[1][0]],
    times(2, () => [sin, Math.sin(theta) * cos]),
    1e-15,
  );
  expect([backend.kind, warnings]).toEqual(['cpu', [expect.stringContaining('on the host')]]);
});

test('a complex model that is undefined at a position is NaN only there', async () => {
  const model = {
    coordinates: ['x'],
    mass: 1,
    potential: [
      ['sqrt(x)', 'i'],
      ['-i', 'sqrt(x)'],
    ],
  };
  const { points, warnings } = await run({ task: 'surface', model, at: [-1, 4] });
  expect([points[0].energies, points[0].forces].flat(2)).toEqual(times(4, () => NaN));
  expectClose([points[1].energies, points[1].forces], [1, 3, -0.25, -0.25], 1e-15);
  expect(warnings).toEqual([expect.stringContaining('undefined')]);
});

test('a large template leaves out its couplings where they are too many', async () => {
  const { file, hamiltonian } = randomTemplate({ counts: [30], modes: 60 });
  const line = await run({ task: 'surface', model: { file, spinOrbit: true } });
  expect([line.points.length, line.points[0].couplings]).toEqual([201, []]);
  expect(line.warnings).toEqual([expect.stringContaining('at most 92 positions')]);
  expectClose(line.points[7].energies, levelsOf(hamiltonian(line.points[7].position)), 1e-13);
  const [point] = await surfaceAt({ file }, [times(60, Math.sin)]);
  expect([point.couplings.length, point.diabaticImaginary]).toEqual([30, undefined]);
});
