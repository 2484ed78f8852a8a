import type { Row } from '../ensemble/rows.js';

/** The columns of src/dynamics/kernel.ts, without the remainders that only f32 needs. Matrices go row after row. */
export interface Trajectory extends Row {
  position: Float64Array;
  momentum: Float64Array;
  gradient: Float64Array;
  commonEnergy: number;
  /** Adiabatic energies, less `commonEnergy`, in the order that the states have been followed in. */
  energy: Float64Array;
  basis: Float64Array;
  real: Float64Array;
  imaginary: Float64Array;
  entered: number;
  initialEnergy: number;
  energyDrift: number;
  peakKinetic: number;
  aliasedMixing: number;
}

export interface HoppingTrajectory extends Trajectory {
  activeState: number;
  hops: number;
  frustratedHops: number;
  hopMargin: number;
}

/** The adiabatic states of a row: its `energy` and `basis`. */
export interface Basis {
  /** Diagonalises `v`. Returns false if that fails. */
  start(row: Trajectory, v: Float64Array): boolean;
  /** The same, with each state kept nearest to what it was. Sets `overlap` to ⟨new i|old j⟩. */
  follow(row: Trajectory, v: Float64Array, overlap: Float64Array): boolean;
  /** Sets `result` to U ρ Uᵀ. */
  toDiabatic(row: Trajectory, rho: Float64Array, result: Float64Array): void;
}

/** The number of levels below `state`. Equal levels keep their order. */
export function rank(levels: Float64Array, state: number): number {
  let below = 0;
  for (let i = 0; i < levels.length; i++) {
    if (levels[i] < levels[state] || (levels[i] === levels[state] && i < state)) below++;
  }
  return below;
}
