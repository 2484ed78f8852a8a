import type { BeamObservable, ObservableName, Scattering } from '../dynamics/observables.js';
import type { EnsembleSize } from '../ensemble/size.js';
import type { BeamStart } from '../initial/beam.js';
import type { AnyMethod } from './dynamics/method.js';
import type { AniKeys } from './model/ani.js';
import type { EngineModel } from './model/engine.js';
import type { LvcModel } from './model/lvc.js';
import type { GeometryObservable } from './dynamics/observe.js';

/** A number in atomic units, or a string with a unit, such as `'0.25 fs'`. */
export type Quantity = number | string;

/** A model typed as formulas. See docs/models.md. */
export interface FormulaModel {
  /** With a bath, there need be none. */
  coordinates?: readonly string[];
  /** One for all coordinates, or one for each. */
  mass?: Quantity | readonly Quantity[];
  parameters?: Readonly<Record<string, Quantity>>;
  /** Named subexpressions. Each may use those before it. */
  definitions?: Readonly<Record<string, string | number>>;
  /** The real symmetric diabatic matrix, in hartree. */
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

type Bounds = readonly [Quantity | null, Quantity | null];

export interface Range {
  from: Quantity;
  to: Quantity;
  step: Quantity;
}

type Quantities = Quantity | readonly Quantity[];

/** Options as a job may give them: any but the name may be left out, and numbers may have units. */
type Given<T> = T extends number
  ? Quantity
  : T extends `${number} hartree`
    ? string
    : T extends readonly (infer Item)[]
      ? readonly Given<Item>[]
      : T extends object
        ? { [Key in keyof T]?: Given<T[Key]> } & Pick<T, keyof T & 'name'>
        : T;

type Method = AnyMethod['name'] | Given<AnyMethod>;

type Observable =
  | ObservableName
  | GeometryObservable
  | Given<Scattering | BeamObservable>
  | {
      name: string;
      formula: string;
      where?: string;
      histogram?: { from: Quantity; to: Quantity; bins?: number };
    };

/** What a job file holds. Every key is described in docs/jobs.md. */
export interface Job {
  task?: 'dynamics';
  model: string | NamedModel | FormulaModel | LvcModel | EngineModel | AniKeys;
  /** With a list, each method gives its own points, and the report draws them together. */
  method: Method | readonly Method[];
  initial?: {
    position?: Quantities;
    momentum?: Quantities;
    width?: Quantities;
    wigner?: { temperature?: string; frequency?: Quantities };
    boltzmann?: { temperature: string };
    configurations?: { file: string };
    chain?: { file: string; group?: string; discard?: number; temperature?: string };
    sample?: Readonly<Record<string, unknown>>;
    atom?: Given<BeamStart['atom']>;
    diatomic?: Given<BeamStart['diatomic']>;
    state?: { adiabatic: number | readonly number[] | 'listed' } | { diabatic: number | readonly number[] };
  };
  field?: {
    formula: string;
    parameters?: Readonly<Record<string, Quantity>>;
    dipole: readonly (readonly number[])[];
  };
  constraints?: readonly string[] | { formulas: readonly string[]; tolerance?: number };
  cell?: { vectors: readonly (readonly Quantity[])[]; periodic?: readonly boolean[] };
  timestep: Quantity;
  until: { time?: Quantity; outside?: Bounds | readonly Bounds[]; when?: string; maxSteps?: number };
  every?: Quantity;
  trajectories?: EnsembleSize;
  observe?: readonly Observable[];
  record?: { trajectories: number | readonly number[]; every?: Quantity };
  /** Values for keys such as `'initial.momentum'`. Several keys give every combination. */
  sweep?: Readonly<Record<string, Range | readonly Quantity[]>>;
  seed?: number;
}
