import type { Settings, Shader } from '../../../ensemble/backend.js';
import { real, remainder, type Field } from '../../../ensemble/fields.js';

/**
 * A piece of a kernel: the shared step, a start, a method, or something that the job adds to those. The reference gets
 * the same constants as the shader.
 */
export interface Part extends Shader {
  columns?: Field[];
  /** Settings, which a sweep may change without a new kernel. */
  reals?: Settings;
  counts?: Settings;
  /** Numbers for the kernel's data, and the name of the constant that is to say where they begin. */
  data?: { at: string; values: ArrayLike<number> };
  /** Roughly its arithmetic in a step. */
  operations?: number;
  /** Its reference allocates at every step, which makes the shaders pay off sooner. */
  isSlowInReference?: boolean;
  warnings?: string[];
}

/** A column with the one that holds what f32 rounds off it. */
export function compensated(name: string, length?: number): Field[] {
  return [real(name, length), remainder(name, length)];
}
