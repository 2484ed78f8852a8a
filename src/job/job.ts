import type { FsshOptions } from '../dynamics/methods.js';
import type { Observable } from '../dynamics/observables.js';
import type { EnsembleSize } from '../ensemble/size.js';

/** A number in atomic units, or a string with a unit, such as `'0.25 fs'`. */
export type Quantity = number | string;

/** A model typed as formulas. See docs/models.md. */
export interface FormulaModel {
  coordinates: readonly string[];
  /** One for all coordinates, or one for each. */
  mass: Quantity | readonly Quantity[];
  parameters?: Readonly<Record<string, Quantity>>;
  /** Named subexpressions. Each may use those before it. */
  definitions?: Readonly<Record<string, string | number>>;
  /** The real symmetric diabatic matrix, in hartree. */
  potential: readonly (readonly (string | number)[])[];
}

/** A built-in model, with any of its parameters or its `mass` changed. */
export interface NamedModel {
  name: string;
  [parameter: string]: Quantity;
}

type Bounds = readonly [Quantity | null, Quantity | null];

export interface Range {
  from: Quantity;
  to: Quantity;
  step: Quantity;
}

/** What a job file holds. Every key is described in docs/jobs.md. */
export interface Job {
  task?: 'dynamics';
  model: string | NamedModel | FormulaModel;
  method: 'fssh' | 'ehrenfest' | ({ name: 'fssh' } & Partial<FsshOptions>) | { name: 'ehrenfest' };
  initial: {
    position: Quantity | readonly Quantity[];
    momentum?: Quantity | readonly Quantity[];
    state?: { adiabatic: number };
  };
  timestep: Quantity;
  until: { time?: Quantity; outside?: Bounds | readonly Bounds[]; maxSteps?: number };
  every?: Quantity;
  trajectories?: EnsembleSize;
  observe?: readonly Observable[];
  /** Values for keys such as `'initial.momentum'`. Several keys give every combination. */
  sweep?: Readonly<Record<string, Range | readonly Quantity[]>>;
  seed?: number;
}
