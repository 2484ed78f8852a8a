import type { EnsembleSize } from '../../ensemble/size.js';
import type { BeamStart } from '../../initial/beam.js';
import type { GivenState } from '../../initial/state.js';
import type { GeometryObservable } from '../../job/keys/observable.js';
import type { Given, Quantity, Sweep } from '../../job/keys/types.js';
import type { ModelKeys } from '../../job/model/types.js';
import type { BeamObservable, ObservableName, Scattering } from './observables.js';
import type { AnyMethod } from './point-job.js';

type Bounds = readonly [Quantity | null, Quantity | null];

type Quantities = Quantity | readonly Quantity[];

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
  model: ModelKeys;
  /** With a list, each method gives its own points, and the report draws them together. */
  method: Method | readonly Method[];
  initial?: {
    position?: Quantities;
    momentum?: Quantities;
    width?: Quantities;
    wigner?: { temperature?: string; frequency?: Quantities; freezeBelow?: Quantity; dropBelow?: Quantity };
    boltzmann?: { temperature: string; freezeBelow?: Quantity; dropBelow?: Quantity };
    configurations?: { file: string; velocities?: string; lengthUnit?: string; velocityUnit?: string };
    chain?: { file: string; group?: string; discard?: number; temperature?: string };
    sample?: Readonly<Record<string, unknown>>;
    atom?: Given<BeamStart['atom']>;
    diatomic?: Given<BeamStart['diatomic']>;
    state?: GivenState;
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
  record?: { trajectories: number | readonly number[]; every?: Quantity; separateFiles?: boolean };
  /** Values for keys such as `'initial.momentum'`. Several keys give every combination. */
  sweep?: Sweep;
  seed?: number;
}

/** A job whose field has the keys of docs/methods/additions.md that `Job` lacks. Programs may rely on its `dipole`. */
export interface LaserJob extends Omit<Job, 'field'> {
  field: Omit<Required<Job>['field'], 'dipole'> & {
    dipole?: readonly (readonly (number | string)[])[];
    polarisation?: readonly number[];
    surfaces?: 'dressed' | 'field-free';
    substeps?: number;
  };
}
