import type { Value } from '../expression/complex.js';
import type { Graph, NodeId } from '../expression/graph.js';
import type { Hermitian } from '../numerics/matrix.js';
import type { Coefficients, Entries } from './matrix/polynomial.js';
import type { Molecule } from './molecule.js';
import type { Spin } from './spin.js';

/**
 * Harmonic modes of unit mass, in groups of one size. They add Σ ½ ω² x² to every state, and otherwise enter V only
 * through one collective coordinate Σ c x for each group. Indexed by group, then mode.
 */
export interface Bath {
  frequency: number[][];
  coupling: number[][];
}

/** The harmonic well from which a Wigner start draws: x = centre + Σ_k modes[k] Q_k / √mass. */
export interface Oscillator {
  centre: number[];
  frequency: number[];
  /** Orthonormal and mass-weighted, one for each frequency. Absent if each coordinate is a mode. */
  modes?: number[][];
}

/** A diabatic Hamiltonian as expressions, in atomic units. */
export interface Model {
  graph: Graph;
  /** The real symmetric matrix V(x). */
  potential: NodeId[][];
  /** The values of the graph's parameters, by index. */
  parameters: number[];
  /** The names of the coordinates that have a mass. */
  coordinates: string[];
  /** One for each coordinate. */
  mass: number[];
  /** The graph has its collective coordinates after those that have a mass, and leaves out Σ ½ ω² x². */
  bath?: Bath;
  /** Over the coordinates that have a mass. */
  oscillator?: Oscillator;
  /** The atoms that the coordinates describe. */
  molecule?: Molecule;
  /** The molecule's file, if it gives the atoms velocities. */
  movingFile?: string;
  /** Of a model that knows its multiplicities. */
  spin?: Spin;
  /**
   * Why `potential` only stands in for the Hamiltonian, if it does, such as "has spin-orbit coupling". Only its matrix
   * form then has the energies.
   */
  withoutFormulas?: string;
  /** Of a model with complex elements: their formulas, for which `potential` stands in. */
  complexPotential?: Entries<NodeId>;
  /** What its parameters and definitions stand for, so that a dipole can use them. */
  scope?: ReadonlyMap<string, Value>;
  /** Of a template or a Hessian: the same Hamiltonian as numbers. */
  coefficients?: Coefficients;
  /** The x, y and z matrices of the dipole between the diabatic states, where it is known. */
  dipoles?: number[][][];
  /** The same with their imaginary parts, and between all spin components of a model with spin-orbit coupling. */
  complexDipoles?: Hermitian[];
  /** Of two atoms in space, whose coordinates are x, y and z of each: V(r) alone, with the reduced mass. */
  bond?: Model;
  /** For a tabulated model: the bounds of each coordinate, outside which V is undefined. */
  domain?: [lower: number, upper: number][];
  /** The part of the first coordinate that is worth plotting. */
  range?: [from: number, to: number];
  warnings: string[];
}

/** A model as it is typed. */
export interface Formulas {
  coordinates: string[];
  /** One for all coordinates, or one for each. */
  mass: number | number[];
  parameters: Record<string, number>;
  /** Named subexpressions. Each may use those before it. */
  definitions?: Record<string, string | number>;
  potential: (string | number)[][];
  /** With a name for each group's collective coordinate. */
  bath?: Bath & { names: string[] };
}
