import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, test } from 'vitest';
import { BACKENDS, expectClose, referenceCases, runPoint } from '../support/physics.js';

/** A state's energy and force, read from one step of a trajectory too heavy to move. */
async function surface(backend, model, position, state) {
  const { potentialEnergy, momentum } = await runPoint(backend, {
    model: { ...model, mass: 1e15 },
    method: 'fssh',
    initial: { position, state: { adiabatic: state } },
    timestep: 1,
    until: { time: 1 },
    trajectories: 1,
    observe: ['potentialEnergy', 'momentum'],
  });
  return { energy: potentialEnergy.mean, force: momentum.mean };
}

describe.each(BACKENDS)('%s', (backend) => {
  // Relative: ten units in the last place of f32, and the digits of the tables and of a finite difference.
  const precision = backend === 'cpu' ? 1e-8 : 1.2e-6;

  test.each(referenceCases('mudslide-models'))(
    "$model at $x has mudslide's energies and forces",
    async (reference) => {
      for (const [state, expected] of reference.energies.entries()) {
        const { energy, force } = await surface(backend, { name: reference.model }, reference.x, state);
        expectClose([energy, force], [expected, reference.forces[state]], 0.2 * precision);
      }
    },
  );

  test.each([
    ['sin(x) + cos(3 * x)', (x) => Math.sin(x) + Math.cos(3 * x), [-20.5, -1.5, 0.01, 0.75, 3.125]],
    ['tan(x)', Math.tan, [-1, 0.25, 4]],
    ['tanh(x)', Math.tanh, [-200, -0.75, -0.5, 0.001, 2, 100]],
    ['atan(x)', Math.atan, [-1e4, -1, 0, 0.375, 1.5]],
    ['sinh(x) - 2 * cosh(x / 2)', (x) => Math.sinh(x) - 2 * Math.cosh(x / 2), [-1, 0.5]],
    ['1e4 * sinh(1e-4 * x)', (x) => 1e4 * Math.sinh(1e-4 * x), [1]],
    ['sech(x)^2', (x) => Math.cosh(x) ** -2, [-300, -0.5, 0, 2]],
    ['log(x) / sqrt(x)', (x) => Math.log(x) / Math.sqrt(x), [0.75, 40]],
    ['x^1.5 + 2^x + x^-3', (x) => x ** 1.5 + 2 ** x + x ** -3, [1, 1.75]],
    ['x^n', (x) => x ** 3, [-1.25, 0, 0.5]],
    ['sign(x) * (1 - exp(-abs(x)))', (x) => Math.sign(x) * (1 - Math.exp(-Math.abs(x))), [-1, 1]],
    ['min(x, 1) * max(x, -1)', (x) => Math.min(x, 1) * Math.max(x, -1), [-2, 0.5, 2]],
  ])('%s has its value and slope', async (formula, exact, points) => {
    const model = { coordinates: ['x'], parameters: { n: 3 }, potential: [[formula]] };
    for (const x of points) {
      const { energy, force } = await surface(backend, model, x, 0);
      const slope = (exact(x + 1e-5) - exact(x - 1e-5)) / 2e-5;
      expectClose(
        [energy, force],
        [exact(x), -slope],
        precision * Math.max(1, Math.abs(exact(x)), Math.abs(slope)),
        `at ${x}`,
      );
    }
  });

  test.each([3, 4, 5, 8])(
    '%i states have the eigenvalues and Hellmann-Feynman forces of a library',
    async (states) => {
      const element = (phase) =>
        Matrix.from1DArray(
          states,
          states,
          Array.from({ length: states ** 2 }, (_, at) => {
            const [i, j] = [Math.floor(at / states), at % states];
            return Math.sin(phase + 3 * (i + j) + 7 * i * j) / states;
          }),
        );
      const [constant, slope] = [element(1), element(2)];
      const potential = constant
        .to2DArray()
        .map((row, i) => row.map((value, j) => `${value} + ${slope.get(i, j)} * x`));
      const eigen = new EigenvalueDecomposition(Matrix.add(constant, Matrix.mul(slope, 0.5)));
      const slopes = eigen.eigenvectorMatrix.transpose().mmul(slope).mmul(eigen.eigenvectorMatrix).diag();
      for (let state = 0; state < states; state++) {
        const { energy, force } = await surface(backend, { coordinates: ['x'], potential }, 0.5, state);
        expectClose([energy, force], [eigen.realEigenvalues[state], -slopes[state]], precision);
      }
    },
  );
});
