import type { Kernel, Settings } from '../../../ensemble/backend.js';
import type { Field } from '../../../ensemble/fields.js';
import type { LogDensity } from '../../../models/sampling/target.js';

/** A log-density for the samplers, as a shader and in f64. */
export interface Density {
  names: string[];
  /** Open bounds on each parameter, which may be infinite. The density is 0 outside them. */
  lower: number[];
  upper: number[];
  /** By parameter: the distance between its bounds if they are one point, as those of an angle are, and else 0. */
  period?: number[];
  /** A constant that every form leaves out, since it would cost f32 its precision. The host adds it. */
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
   * It has the module `density`: see shaders/sample/state.wgsl. Absent for a user's function, which runs on the
   * caller's thread.
   */
  shader?: Kernel['shader'];
  /** Its module exports `createDensity`. */
  reference: Kernel['reference'];
  /** For the host, which places the walkers and checks what a backend has done. */
  createLogDensity(): LogDensity;
  /** Why it cannot run on a device, as a sentence, if it cannot. */
  obstacle?: string;
}

/** No walker goes where the log-density is so much below its own, as it is where atoms overlap. */
export const NEGLIGIBLE = -50;
