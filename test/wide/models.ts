// Models for wide rows. Each has its keys for a job, and its dense matrices in the file's basis.
import { square, sum, times } from '#src/numerics/numbers.js';
import seedrandom from 'seedrandom';
import {
  CONVENTIONS,
  frequencyOf,
  matrixBlocks,
  randomCoupling,
  randomTemplate,
} from '../support/templates.js';

const SYMMETRIC = CONVENTIONS['Condon and Shortley'];

/** With quadratic terms, `lambda_soc` and dipoles. */
function template(counts, convention) {
  const dipoles = times(2, (axis) => randomCoupling(counts, seedrandom(`dipole ${axis}`), convention, 0.5));
  const more = ['DMX', 'DMZ'].map((name, n) => matrixBlocks(name, dipoles[n])).join('\n');
  const { file, hamiltonian } = randomTemplate({ counts, convention, more });
  const states = sum(counts.map((count, n) => (n + 1) * count));
  const along = square(states, (i, j) =>
    times(2, (part) => 0.6 * dipoles[0][i][j][part] + 0.8 * dipoles[1][i][j][part]),
  );
  return {
    keys: {
      model: { file, spinOrbit: true },
      timestep: 50,
      initial: { wigner: { temperature: '1000 K' } },
    },
    field: { formula: '0.004 * sin(0.004 * t)', polarisation: [3, 0, 4], substeps: 4 },
    strength: (t) => 0.004 * Math.sin(0.004 * t),
    mass: times(3, (k) => 1 / frequencyOf(k)),
    hamiltonian,
    dipole: () => along,
    counts,
    states,
    width: convention && counts[1] > 0 ? 2 : 1,
  };
}

/** A real matrix in the real spin basis, and one that is too large for registers. */
export const singletsAndTriplets = () => template([2, 0, 2], SYMMETRIC);
export const manyStates = () => template([6, 0, 4], SYMMETRIC);
export const kramersPairs = () => template([0, 3, 0, 1], SYMMETRIC);
/** Without time reversal, no basis makes it real. */
export const manyComplexStates = () => template([5, 0, 4]);

/** Three states, whose elements and dipoles are no polynomials. */
export function complexFormulas() {
  const hermitian = (upper) => (x) => {
    const rows = upper(x);
    return square(3, (i, j) => (i <= j ? rows[i][j - i] : [rows[j][i - j][0], -rows[j][i - j][1]]));
  };
  // prettier-ignore
  return {
    keys: {
      model: {
        coordinates: ['x', 'y'],
        mass: [2, 5],
        definitions: { well: '0.05 * y^2' },
        potential: [
          ['well - 0.2 + 0.5 * x', '0.15 + 0.1 * i * sin(y)', '0.1 * cos(x) - 0.05 * i'],
          ['0.15 - 0.1 * i * sin(y)', 'well + 0.1 - 0.25 * y', '0.05 * x * y + 0.2 * i'],
          ['0.1 * cos(x) + 0.05 * i', '0.05 * x * y - 0.2 * i', 'well + 0.25 - 0.4 * tanh(x)'],
        ],
      },
      timestep: 0.125,
      initial: { position: [-0.8, 0.2], momentum: [2, 1], boltzmann: { temperature: '0.2 hartree' } },
    },
    field: {
      formula: '0.1 * cos(1.5 * t)',
      dipole: [['0.3 * x', '1 + 0.4 * sin(y)', 0.2], ['1 + 0.4 * sin(y)', -0.2, '0.5 * x'], [0.2, '0.5 * x', 'y']],
      substeps: 4,
    },
    strength: (t) => 0.1 * Math.cos(1.5 * t),
    mass: [2, 5],
    hamiltonian: hermitian(([x, y]) => [
      [[0.05 * y * y - 0.2 + 0.5 * x, 0], [0.15, 0.1 * Math.sin(y)], [0.1 * Math.cos(x), -0.05]],
      [[0.05 * y * y + 0.1 - 0.25 * y, 0], [0.05 * x * y, 0.2]],
      [[0.05 * y * y + 0.25 - 0.4 * Math.tanh(x), 0]],
    ]),
    dipole: hermitian(([x, y]) => [
      [[0.3 * x, 0], [1 + 0.4 * Math.sin(y), 0], [0.2, 0]],
      [[-0.2, 0], [0.5 * x, 0]],
      [[y, 0]],
    ]),
    states: 3,
    width: 1,
  };
}
