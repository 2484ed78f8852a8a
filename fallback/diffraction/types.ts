// Plain data, so that it can be sent to a thread. Lengths are in Å, angles in radians and q in Å⁻¹.

export type Vector = [number, number, number];

export type CoordinateKind = 'bond' | 'angle' | 'dihedral';

/** One internal coordinate, which is changed by moving some atoms as a rigid body. */
export interface Motion {
  kind: CoordinateKind;
  /** The two, three or four atoms that define the coordinate. */
  atoms: number[];
  moves: number[];
  /** Its value in the structure's `positions`. */
  rest: number;
  /** The place of its mean among the parameters. */
  mean: number;
  /** The place of its standard deviation, if it has one. */
  width?: number;
}

export interface Structure {
  /** In the molecular frame. No angle that moves is straight here, so each has a plane. */
  positions: Vector[];
  masses: number[];
  /** Dihedrals, then angles, then bonds: the axis of each is then found before anything can collapse it. */
  motions: Motion[];
}

/** The indices of a coefficient C_LMK. M is 0. */
export interface Harmonic {
  l: number;
  k: number;
}

export interface ForwardModel {
  structure: Structure;
  /** Gauss-Hermite nodes for each motion: 1 for a motion without a width. */
  orders: number[];
  rows: Harmonic[];
  q: number[];
  /** f/√(Σ f²), as [element][q]. */
  amplitudes: number[][];
  /** For each atom, its place in `amplitudes`. */
  elementOf: number[];
}

export interface Likelihood {
  model: ForwardModel;
  /** [q][row], in units in which the scale is 1, or near 1 if it is marginalised. */
  values: number[][];
  /**
   * [q][row]: the weights that turn misfits into independent residuals of unit variance. The last is for the row
   * itself and any others for the rows before it, so independent errors have [1/σ] and a missing value has [0].
   */
  whitening: number[][][];
  marginalised: boolean;
}
