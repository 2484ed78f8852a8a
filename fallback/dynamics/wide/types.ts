import type { BaseTrajectory } from '../types.js';

/** The columns of a wide row. Its states are numbered by rising energy, and a Kramers pair by its lower rank. */
export interface WideTrajectory extends BaseTrajectory {
  electronicEnergy: number;
  kineticEnergy: number;
  /** At the end of the last step. */
  totalEnergy: number;
  /**
   * Re y₁, Im y₁, Re y₂ and Im y₂ for each state of the model's matrix form. y₁ is exp(−i H dt/2) ψ, or ψ in a field.
   * y₂ is the state whose force the nuclei feel.
   */
  vectors: Float64Array;
  /** The model's elements at the row's position, and how the last step changed them. */
  lastElements: Float64Array;
  lastChange: Float64Array;
}

/** amplitudes ψψ† + active uu† + shift − dephased Σ PψψP, over the projectors P on the surfaces. u is the active state. */
export interface Estimator {
  amplitudes?: number;
  active?: number;
  shift?: number;
  dephased?: number;
}

export interface Tally {
  basis: 'multiplicity' | 'mch' | 'diabatic' | 'densityMatrix';
  estimator: Estimator;
  /** The component with the largest share counts as 1, and the others as 0. */
  takesLargest?: boolean;
}
