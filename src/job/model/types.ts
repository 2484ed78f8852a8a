import type { Quantity } from '../keys/types.js';
import type { AniKeys } from './ani/keys.js';
import type { EngineModel } from './engine/keys.js';
import type { LvcModel } from './lvc.js';

/** A model typed as formulas. See docs/models.md. */
export interface FormulaModel {
  /** With a bath, there need be none. */
  coordinates?: readonly string[];
  /** One for all coordinates, or one for each. */
  mass?: Quantity | readonly Quantity[];
  parameters?: Readonly<Record<string, Quantity>>;
  /** Named subexpressions. Each may use those before it. */
  definitions?: Readonly<Record<string, string | number>>;
  /** The Hermitian diabatic matrix, in hartree. `i` is the imaginary unit. */
  potential: readonly (readonly (string | number)[])[];
  /** Harmonic modes that couple through the collective coordinates `names`. */
  bath?: {
    names: readonly string[];
    frequency: readonly (readonly Quantity[])[];
    coupling: readonly (readonly Quantity[])[];
  };
}

/** A built-in model, with any of its parameters or its `mass` changed. */
export interface NamedModel {
  name: string;
  [parameter: string]: Quantity | readonly Quantity[] | NamedModel | FormulaModel | LvcModel;
}

/** What the key `model` may hold. */
export type ModelKeys = string | NamedModel | FormulaModel | LvcModel<Quantity> | EngineModel | AniKeys;
