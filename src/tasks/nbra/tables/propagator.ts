// One step of the amplitudes: exp(−iHΔt), or local diabatisation where there are overlaps
// (Granucci, Persico and Toniolo, J. Chem. Phys. 114, 10608, 2001).
import { transposedProduct } from '../../../numerics/matrix.js';
import { propagated } from '../../../models/nbra/amplitudes.js';
import { InputError } from '../../../errors.js';
import { pairedStates } from '../../../models/continuity.js';
import { exponential, spectralBounds, type Evolution } from './exponential.js';
import { lowdin } from './lowdin.js';
import type { Hopping } from '../hopping.js';
import type { Step } from '../hamiltonians/series.js';
import { denseOf, EMPTY, upperPart } from '../hamiltonians/sparse.js';

export interface Propagator {
  evolve: Evolution;
  /** The number that each state has after the step. */
  newNumbers: number[];
  /** Of the overlap, as `lowdin` gives it. */
  smallestSingularValue: number;
  /** Whether some state changes its sign or its number. */
  isDiscontinuous: boolean;
}

const SINGULAR = 1e-8;

/** In radians a step. The work grows with it, and valence states at 1 fs stay below 100. */
const MOST_PHASE = 1e5;

function phases(energies: Float64Array, time: number): Evolution {
  return (c) => {
    const rotated = new Float64Array(c.length);
    energies.forEach((energy, i) => {
      const angle = (energies[0] - energy) * time;
      rotated[2 * i] = c[2 * i] * Math.cos(angle) - c[2 * i + 1] * Math.sin(angle);
      rotated[2 * i + 1] = c[2 * i] * Math.sin(angle) + c[2 * i + 1] * Math.cos(angle);
    });
    return rotated;
  };
}

/** c ← Xᵀ c */
function toNewBasis(x: Float64Array, c: Float64Array): Float64Array {
  const n = c.length / 2;
  const moved = new Float64Array(2 * n);
  for (let old = 0; old < n; old++) {
    for (let now = 0; now < n; now++) {
      moved[2 * now] += x[old * n + now] * c[2 * old];
      moved[2 * now + 1] += x[old * n + now] * c[2 * old + 1];
    }
  }
  return moved;
}

/** Under the mean of the old and the new Hamiltonian, both in the new basis. */
function meanHamiltonianStep(
  x: Float64Array,
  before: Float64Array,
  after: Float64Array,
  timestep: number,
): Evolution {
  const n = before.length;
  const weighted = x.map((value, at) => value * (before[Math.floor(at / n)] - before[0]));
  const old = transposedProduct(x, weighted, n);
  const energies = after.map((energy, i) => (old[i * n + i] + (energy - after[0])) / 2);
  const evolve = exponential({ energies, real: upperPart(old, n, 1, 0.25), imaginary: EMPTY }, timestep);
  return (c) => evolve(toNewBasis(x, c));
}

/** `before` and `after` are the energies at the two ends of the step's overlap. */
export function propagatorOf(
  step: Step,
  before: Float64Array,
  after: Float64Array,
  job: Hopping,
): Propagator {
  const { timestep, method, hopRule } = job;
  const n = before.length;
  const phase = spectralBounds(step).radius * timestep;
  if (!(phase <= MOST_PHASE))
    throw new InputError(
      `${step.files.real}: the amplitudes would turn by ${phase.toPrecision(2)} radians in a step. Check timestep and energyUnit`,
    );
  if (!step.overlap)
    return {
      evolve: exponential(step, timestep),
      newNumbers: [...before.keys()],
      smallestSingularValue: 1,
      isDiscontinuous: false,
    };

  const { orthogonal: x, smallestSingularValue } = lowdin(denseOf(step.overlap, n), n);
  if (smallestSingularValue < SINGULAR)
    throw new InputError(
      `${step.files.overlap} is singular: a state leaves the basis altogether. Widen activeSpace, or set overlaps: false`,
    );
  const newNumbers = (hopRule?.followStates ?? pairedStates)(x, n);
  const isDiscontinuous = newNumbers.some((now, old) => now !== old || x[old * n + now] < 0);
  const [first, second] = [before, after].map((energies) => phases(energies, timestep / 2));
  const evolve: Evolution =
    method.integrator === 'split'
      ? (c) => second(toNewBasis(x, first(c)))
      : meanHamiltonianStep(x, before, after, timestep);
  return { evolve, newNumbers, smallestSingularValue, isDiscontinuous };
}

/** Row after row, with the real and imaginary part of each element in turn. */
export function matrixOfEvolution(evolve: Evolution, n: number): Float64Array {
  const matrix = new Float64Array(2 * n * n);
  for (let j = 0; j < n; j++) {
    const column = evolve(new Float64Array(2 * n).fill(1, 2 * j, 2 * j + 1));
    for (let i = 0; i < n; i++) matrix.set(column.subarray(2 * i, 2 * i + 2), 2 * (i * n + j));
  }
  return matrix;
}

/** The same evolution by its matrix, which repays its cost on more vectors than there are states. */
export function evolutionByMatrix(evolve: Evolution, n: number): Evolution {
  const matrix = matrixOfEvolution(evolve, n);
  return (c) => propagated(matrix, 0, c, new Float64Array(2 * n));
}
