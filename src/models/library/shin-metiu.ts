// An electron and a mobile ion between two fixed ions. The electron is solved on a grid for each position of the ion.
import { nearestOrthogonal } from '../../numerics/linear-algebra.js';
import { dot, symmetric, times } from '../../numerics/numbers.js';
import type { BuiltInModel } from '../built-in.js';
import type { Curves } from '../tabulated.js';
import { lowestStates } from '../../numerics/tridiagonal.js';

type Settings = Record<'L' | 'Rf' | 'Rl' | 'Rr' | 'gridLength' | 'gridPoints' | 'states', number>;

/** Between the fixed ions. It puts the knots 0.05 bohr apart at the usual distance. */
const INTERVALS = 380;

/** Of a basis state with itself at the knot before. */
const LEAST_OVERLAP = 0.98;

/** erf(|u| / range) / |u|, and its derivative. */
function screened(u: number, range: number): [value: number, slope: number] {
  const z2 = (u / range) ** 2;
  if (z2 > 36) return [1 / Math.abs(u), -1 / (u * Math.abs(u))];
  // erf(z) / z = (2/√π) e^(−z²) Σ (2z²)ⁿ / (2n + 1)!!, whose terms are all positive. `tail` is Σ from n = 1, over z².
  let tail = 0;
  for (let n = 1, term = 2 / 3; term > 1e-17 * tail; term *= (2 * z2) / (2 * ++n + 1)) tail += term;
  const scale = (2 * Math.exp(-z2)) / (range * Math.sqrt(Math.PI));
  return [scale * (1 + z2 * tail), (-scale * tail * u) / range ** 2];
}

/** ⟨a|b⟩ for two sets of waves. */
function overlaps(left: readonly Float64Array[], right: readonly Float64Array[]): number[][] {
  return left.map((a) => right.map((b) => dot(a, b)));
}

/** The orthogonal mixture of `waves` that is nearest to `previous`. Step by step, this is parallel transport. */
function aligned(waves: readonly Float64Array[], previous: readonly Float64Array[]): Float64Array[] {
  return nearestOrthogonal(overlaps(previous, waves)).orthogonal.map((factors) => {
    const mixture = new Float64Array(waves[0].length);
    waves.forEach((wave, n) => wave.forEach((value, k) => (mixture[k] += factors[n] * value)));
    return mixture;
  });
}

/** The electron's Hamiltonian, in the basis of its lowest states that has no derivative coupling. */
function electronicCurves({ L, Rf, Rl, Rr, gridLength, gridPoints, states }: Settings): Curves {
  const spacing = gridLength / (gridPoints - 1);
  const hopping = 0.5 / spacing ** 2;
  const electron = new Float64Array(gridPoints).map((_, k) => k * spacing - gridLength / 2);
  const fixed = electron.map((r) => 2 * hopping - screened(r + L / 2, Rl)[0] - screened(r - L / 2, Rr)[0]);
  const knots = times(INTERVALS + 1, (n) => L * (n / INTERVALS - 0.5));
  const [diagonal, pull] = [fixed.slice(), fixed.slice()];
  const abrupt: number[] = [];
  let basis: Float64Array[] | undefined;
  const matrices = knots.map((R) => {
    electron.forEach((r, k) => {
      const [value, slope] = screened(r - R, Rf);
      diagonal[k] = fixed[k] - value;
      pull[k] = slope;
    });
    const waves = lowestStates(diagonal, hopping, states);
    const previous = basis ?? waves;
    basis = aligned(waves, previous);
    if (basis.some((wave, n) => dot(wave, previous[n]) < LEAST_OVERLAP)) abrupt.push(R);
    const applied = basis.map((wave) =>
      wave.map(
        (value, k) =>
          diagonal[k] * value -
          hopping * ((k > 0 ? wave[k - 1] : 0) + (k < gridPoints - 1 ? wave[k + 1] : 0)),
      ),
    );
    // In this basis the derivative of the matrix is the matrix of the derivative.
    return [
      overlaps(basis, applied),
      overlaps(
        basis,
        basis.map((wave) => wave.map((value, k) => pull[k] * value)),
      ),
    ];
  });
  const elements = times(states, (j) =>
    times(j + 1, (i) => ({
      i,
      j,
      values: matrices.map(([V]) => V[i][j]),
      slopes: matrices.map(([, dV]) => dV[i][j]),
    })),
  );
  const warnings = abrupt
    .slice(0, 1)
    .map(
      (R) =>
        `state ${states - 1} crosses the next one near x = ${R.toPrecision(3)}, more sharply than the table resolves. If it is populated, raise model.states.`,
    );
  return { knots, states, elements: elements.flat(), warnings };
}

export const shinMetiu: BuiltInModel<Settings> = {
  description: 'Proton-coupled electron transfer between two fixed ions',
  citation: 'Shin and Metiu, with the parameters of Gossel, Lacombe and Maitra, J. Chem. Phys. (2019)',
  mass: 1836,
  options: {
    states: { value: 3, least: 1, most: 10 },
    gridPoints: { value: 2048, least: 32, most: 100_000 },
  },
  parameters: {
    L: [19, 'length', 'positive'],
    Rf: [5, 'length', 'positive'],
    Rl: [3.1, 'length', 'positive'],
    Rr: [4, 'length', 'positive'],
    gridLength: [60, 'length', 'positive'],
  },
  form: (settings) => ({
    definitions: { repulsion: '1 / (L / 2 + x) + 1 / (L / 2 - x)' },
    potential: symmetric(settings.states, (i, j) => (i === j ? 'repulsion' : 0)),
    tabulated: {
      what: "the electron's Hamiltonian, solved on a grid",
      curves: () => electronicCurves(settings),
    },
  }),
  range: [-7, 7],
};
