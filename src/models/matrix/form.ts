// A Hamiltonian as data, which wide rows need: H(x) = offset + common(x) + a Hermitian matrix, each of whose entries is
// a constant plus at most one of the model's varying elements.
import type { Hermitian } from '../../numerics/matrix.js';

/** All four arrays have states² entries, row after row. */
export interface ElementMatrix {
  constant: Hermitian;
  /**
   * The element that is added to the real part of each entry, and to its imaginary part, or −1. Only the lower triangle
   * is read. Entries that vary alike, as those of the components of a multiplet do, share an element.
   */
  real: Int32Array;
  imaginary: Int32Array;
}

/** Adds `value` d_first d_second to an element. */
export interface QuadraticTerm {
  element: number;
  first: number;
  second: number;
  value: number;
}

/** Elements of the second degree at most in d = x − centre, which are 0 at the centre. */
export interface PolynomialElements {
  kind: 'polynomial';
  count: number;
  centre: number[];
  /** The slope of element e along coordinate k is at e · coordinates + k. */
  linear: Float64Array;
  quadratic: QuadraticTerm[];
  /** common = ½ dᵀ K d. K is symmetric, row after row, or only its diagonal if it has no other entries. */
  curvature: Float64Array;
}

/** Elements that are any formulas. Both languages have the common part as one more value, after the elements. */
export interface FormulaElements {
  kind: 'formulas';
  count: number;
  /**
   * A kernel's generated module `model`, which reads the setting `modelConstant`. With F coordinates and M = count + 1:
   * `fn model_values(x: array<f32, F>) -> Values`, where `struct Values { value: array<f32, M>, defined: bool }`, and
   * `fn model_gradient(x: array<f32, F>, weights: array<f32, M>) -> array<f32, F>`, which is Σ weight ∇value.
   */
  wgsl: string;
  /** The body of a function of `constants` and `data` that returns a `CompiledElements`. */
  javascript: string;
  constants: number[];
  /** The model's tables. A kernel that uses the code begins its data with them. */
  data: number[];
  /** Arithmetic operations in one call of each function. */
  operations: number;
}

export interface CompiledElements {
  values(x: Float64Array, values: Float64Array): void;
  /** It must follow a call of `values` at the same point. */
  gradient(x: Float64Array, weights: Float64Array, gradient: Float64Array): void;
}

/** In the real spin basis where the model has one, and otherwise in the model's own. See `SpinBlock.basis`. */
export interface MatrixForm {
  states: number;
  /** Whether any matrix has an imaginary part. */
  isComplex: boolean;
  /** Every level is double at every geometry, as time reversal makes it for an odd count of electrons. */
  hasKramersPairs: boolean;
  /** Chosen so that the levels lie about 0, where f32 resolves them best. */
  offset: number;
  hamiltonian: ElementMatrix;
  /** With spin-orbit coupling: the Hamiltonian without it, whose eigenvectors are the MCH states. */
  spinFree?: ElementMatrix;
  /** In a job with a field: the dipole along it. */
  dipole?: ElementMatrix;
  elements: PolynomialElements | FormulaElements;
}

/** What a field acts through. */
export type DipoleSource =
  /** A unit vector, for the model's own dipoles. */
  | { polarisation: number[] }
  /** Numbers, or formulas of the coordinates, in the model's diabatic basis. */
  | { matrix: (number | string)[][]; parameters: Record<string, number> };
