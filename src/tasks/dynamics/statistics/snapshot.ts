// Averages over users' own arrays, for one moment of an ensemble. The first index of every array is the trajectory.
import { InputError } from '../../../errors.js';
import { dot, mean, sum, times, variance } from '../../../numerics/numbers.js';
import { checkShape, checkStates, lengthOf, type Matrix, type Vector } from './arrays.js';

export interface Complex<T> {
  real: T;
  imaginary: T;
}

/** A mean over trajectories, and their standard deviation, which divides by the count. */
export interface Spread {
  mean: number;
  sd: number;
}

export interface EnergyInput {
  momentum: Matrix;
  /** One for each coordinate. */
  mass: Vector;
  /** The real symmetric matrix of each trajectory or, if it is diagonal, the diagonal alone. */
  hamiltonian: Matrix | readonly Matrix[];
  /** The active states of surface hopping, or else the amplitudes of the mean field, in the basis of `hamiltonian`. */
  state: Vector | Complex<Matrix>;
}

export interface ScatteringInput {
  /** Along the coordinate of scattering. */
  position: Vector;
  active: Vector;
  states: number;
  /** A trajectory is reflected below the first, and transmitted above the second. */
  bounds: readonly [number, number];
}

function average(count: number, value: (trajectory: number) => number): number {
  return mean(times(count, value));
}

function spreadOf(values: readonly number[]): Spread {
  return { mean: mean(values), sd: Math.sqrt(variance(values)) };
}

function checkAmplitudes(name: string, amplitudes: Complex<Matrix>): [count: number, states: number] {
  const count = lengthOf(`${name}.real`, amplitudes?.real);
  const states = lengthOf(`${name}.real[0]`, amplitudes.real[0]);
  for (const part of ['real', 'imaginary'] as const)
    checkShape(`${name}.${part}`, amplitudes[part], [count, states]);
  return [count, states];
}

/** The share of trajectories on each state. */
export function activePopulations(active: Vector, states: number): number[] {
  checkStates('active', active, states);
  return times(states, (i) => average(active.length, (n) => Number(active[n] === i)));
}

/**
 * The mean of c c†, whose diagonal is the populations by amplitude. With `transform`, each c is first multiplied by its
 * trajectory's own real matrix: adiabatic amplitudes and eigenvectors as columns give the diabatic density matrix.
 */
export function densityMatrix(
  amplitudes: Complex<Matrix>,
  transform?: readonly Matrix[],
): Complex<number[][]> {
  const [count, states] = checkAmplitudes('amplitudes', amplitudes);
  if (transform) checkShape('transform', transform, [count, states, states]);
  const [re, im] = [amplitudes.real, amplitudes.imaginary].map((part) =>
    transform ? part.map((c, n) => transform[n].map((row) => dot(row, c))) : part,
  );
  const averaged = (element: (re: Vector, im: Vector, i: number, j: number) => number): number[][] =>
    times(states, (i) => times(states, (j) => average(count, (n) => element(re[n], im[n], i, j))));
  return {
    real: averaged((re, im, i, j) => re[i] * re[j] + im[i] * im[j]),
    imaginary: averaged((re, im, i, j) => im[i] * re[j] - re[i] * im[j]),
  };
}

function potentials({ hamiltonian, state }: EnergyInput, count: number): number[] {
  lengthOf('hamiltonian', hamiltonian);
  const states = lengthOf('hamiltonian[0]', hamiltonian[0]);
  const isDiagonal = typeof hamiltonian[0][0] === 'number';
  checkShape('hamiltonian', hamiltonian, isDiagonal ? [count, states] : [count, states, states]);
  const applied = (n: number, c: Vector): number[] =>
    isDiagonal
      ? times(states, (i) => (hamiltonian[n] as Vector)[i] * c[i])
      : (hamiltonian[n] as Matrix).map((row) => dot(row, c));
  if (typeof state !== 'object' || state === null || 'length' in state) {
    checkShape('state', state, [count]);
    checkStates('state', state, states);
    const unitVector = (j: number): number[] => times(states, (i) => Number(i === j));
    return times(count, (n) => applied(n, unitVector(state[n]))[state[n]]);
  }
  checkAmplitudes('state', state);
  checkShape('state.real', state.real, [count, states]);
  return state.real.map((re, n) => {
    const im = state.imaginary[n];
    const norm = dot(re, re) + dot(im, im);
    if (norm === 0) throw new InputError(`state: the amplitudes of trajectory ${n} are all 0`);
    return (dot(re, applied(n, re)) + dot(im, applied(n, im))) / norm;
  });
}

/** The total's spread is that of each trajectory's own sum, so it is 0 for an ensemble of one energy. */
export function energyStatistics(input: EnergyInput): Record<'kinetic' | 'potential' | 'total', Spread> {
  const { momentum, mass } = input;
  const [count, coordinates] = [lengthOf('momentum', momentum), lengthOf('mass', mass)];
  checkShape('momentum', momentum, [count, coordinates]);
  checkShape('mass', mass, [coordinates]);
  if (Array.from(mass).some((value) => value <= 0)) throw new InputError('mass must be positive');
  const kinetic = momentum.map((p) => sum(times(coordinates, (k) => p[k] * (p[k] / (2 * mass[k])))));
  const potential = potentials(input, count);
  return {
    kinetic: spreadOf(kinetic),
    potential: spreadOf(potential),
    total: spreadOf(kinetic.map((value, n) => value + potential[n])),
  };
}

/** By state, as shares of the trajectories that are outside the bounds. `unfinished` is the share of all that are not. */
export function scatteringProbabilities({ position, active, states, bounds }: ScatteringInput): {
  reflected: number[];
  transmitted: number[];
  unfinished: number;
} {
  checkStates('active', active, states);
  checkShape('position', position, [active.length]);
  checkShape('bounds', bounds, [2]);
  const [lower, upper] = bounds;
  if (lower > upper) throw new InputError(`bounds must rise, not go from ${lower} to ${upper}`);
  const finished = average(active.length, (n) => Number(position[n] < lower || position[n] > upper));
  const shares = (isThere: (x: number) => boolean): number[] =>
    times(
      states,
      (i) => average(active.length, (n) => Number(active[n] === i && isThere(position[n]))) / (finished || 1),
    );
  return {
    reflected: shares((x) => x < lower),
    transmitted: shares((x) => x > upper),
    unfinished: 1 - finished,
  };
}
