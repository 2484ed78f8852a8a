import type { Kernel, Settings } from '../../ensemble/backend.js';
import type { Field } from '../../ensemble/fields.js';

/** A log-density for the samplers, in both of its forms. */
export interface Density {
  names: string[];
  /** Open bounds on each parameter, which may be infinite. The density is 0 outside them. */
  lower: number[];
  upper: number[];
  /** A constant that both forms leave out, since it would cost f32 its precision. The host adds it. */
  offset: number;
  /** Roughly the arithmetic operations in one evaluation. */
  operations: number;
  /** Passes of the shader's loops in one evaluation, for a density that a polymer or a leapfrog calls in a loop. */
  iterations?: number;
  /** The largest standard deviation of (f32 − f64) log-density over the walkers at which the shaders are trusted. */
  tolerance: number;
  fields: Field[];
  settings: Settings;
  data?: Float64Array;
  /**
   * It defines `fn log_density(x: Point) -> f32`, which may return IMPOSSIBLE or UNDEFINED, and for Hamiltonian Monte
   * Carlo `fn log_density_slope(x: Point) -> Slope`. See shaders/sample/walker.wgsl. Absent for a user's function,
   * which runs on the caller's thread.
   */
  shader?: Kernel['shader'];
  /** Its module is a `DensityModule`. */
  reference: Kernel['reference'];
  /** Why it cannot run on a device, as a sentence, if it cannot. */
  obstacle?: string;
}

/** The f64 form of a density. */
export interface LogDensity {
  /** Called only inside the bounds. −∞ means a density of 0; NaN or +∞ stops the run. */
  at(x: Float64Array): number;
  /** As `at`, and fills in the gradient. */
  slope?(x: Float64Array, gradient: Float64Array): number;
}

export interface DensityModule {
  createDensity(options: unknown, settings: Settings, data: Float64Array): LogDensity;
}

/** No walker goes where the log-density is so much below its own, as it is where atoms overlap. */
export const NEGLIGIBLE = -50;
