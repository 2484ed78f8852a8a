import { sum } from '../../src/numerics/numbers.js';
import type { Row } from '../ensemble/rows.js';

/**
 * The columns that narrow and wide rows have in common, without the remainders that only f32 needs.
 * A row has only those of the parts that its kernel was put together from, and a method extends it with its own.
 */
export interface BaseTrajectory extends Row {
  position: Float64Array;
  momentum: Float64Array;
  gradient: Float64Array;
  commonEnergy: number;
  entered: number;
  initialEnergy: number;
  energyDrift: number;
  peakKinetic: number;
  aliasedMixing: number;
  degenerateStart: number;
  undefined: number;

  activeState: number;
  startPosition: Float64Array;
  startMomentum: Float64Array;
  /** What a cell has taken off the position since the start, if a formula asks. */
  cellShift?: Float64Array;
}

/** The columns of a narrow row that shared code knows. Matrices go row after row. */
export interface Trajectory extends BaseTrajectory {
  /** The energies of the row's states, less `commonEnergy`, in the order that they have been followed in. */
  energy: Float64Array;
  basis: Float64Array;
  real: Float64Array;
  imaginary: Float64Array;

  weight: number;
  /** The couplings between diabatic states, if those are the row's own. */
  interaction: Float64Array;

  /** What a bath's energy has beyond the kinetic energy of its collective coordinates. */
  hiddenKinetic: number;
  hiddenPotential: number;
}

/** The adiabatic states of a row: its `energy` and `basis`. */
export interface Basis {
  /** Diagonalises `v`. Returns false if that fails. */
  start(row: Trajectory, v: Float64Array): boolean;
  /** The same, with each state kept nearest to what it was. Sets `overlap` to ⟨new i|old j⟩. */
  follow(row: Trajectory, v: Float64Array, overlap: Float64Array): boolean;
  /** Sets `result` to U ρ Uᵀ. */
  toDiabatic(row: Trajectory, rho: Float64Array, result: Float64Array): void;
  /** U, whose columns are the states. */
  matrix(row: Trajectory): Float64Array;
  /** Signs for the states, with which the coherences of all rows can be averaged. */
  gauge(row: Trajectory): number[];
}

/** The number of levels below `state`. Equal levels keep their order. */
export function rank(levels: Float64Array, state: number): number {
  let below = 0;
  for (let i = 0; i < levels.length; i++) {
    if (levels[i] < levels[state] || (levels[i] === levels[state] && i < state)) below++;
  }
  return below;
}

export function stateOfRank(levels: Float64Array, wanted: number): number {
  for (let i = 1; i < levels.length; i++) if (rank(levels, i) === wanted) return i;
  return 0;
}

/** Picks a state in proportion to its share. */
export function drawnFrom(shares: Float64Array | number[], uniform: number): number {
  const level = uniform * sum(shares);
  let passed = 0;
  return Math.max(
    0,
    shares.findIndex((share) => (passed += share) > level),
  );
}

/** Purposes of random numbers, as in the shaders. A method names those that it adds. */
export const Purpose = { startNuclei: 3, startState: 4, startBath: 5, thermostat: 7, startBeam: 9 } as const;
