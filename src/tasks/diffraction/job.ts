// What a diffraction job holds, and what it gives. Every key and field is described in docs/diffraction.md.
import type { Lmk } from '../../formats/coefficients.js';
import type { Quantity } from '../../job/keys/types.js';
import type { TaskResult } from '../../job/task.js';
import type { ChainJob } from '../sample/keys/chain.js';
import type { SampledPoint } from '../sample/result.js';
import type { RetrievedGeometry } from './estimates/distribution.js';

/** A length, a q, a time or an energy with its unit, such as `'1.35 Å'`, `'10 Å^-1'` or `'100 fs'`. Only 0 needs none. */
type WithUnit = string | 0;

/** Atoms counted from 0, or several such lists for the copies of a coordinate. */
type Atoms = readonly number[] | readonly (readonly number[])[];

export interface Grid {
  from: WithUnit;
  to: WithUnit;
  points: number;
}

export interface MoleculeKeys {
  file: string;
  lengthUnit?: string;
  masses?: Readonly<Record<string, Quantity>>;
  apex?: number;
  symmetric?: boolean;
  coordinates?: Readonly<Record<string, { bond?: Atoms; angle?: Atoms; dihedral?: Atoms; moves?: Atoms }>>;
}

export type ErrorKeys =
  | { name: 'constant'; sigma: number }
  | { name: 'background'; signalToNoise: number }
  | { name: 'counting'; signalToNoise: number; qRange?: readonly WithUnit[]; times: Grid };

export interface DiffractionJob extends ChainJob {
  task: 'diffraction';
  molecule: string | MoleculeKeys;
  probe: 'xrays' | { electrons: WithUnit; amplitudes?: string | readonly string[] };
  data?: {
    file?: string;
    patterns?: string;
    dividedByBackground: boolean;
    scale?: number | 'fitted' | 'marginalised';
    normalisation?: 'bigr' | 'paper';
    qScale?: number;
    qUnit?: string;
    timeUnit?: string;
    angleUnit?: string;
    correlatedErrors?: boolean;
  };
  simulate?: {
    truth?: Readonly<Record<string, Quantity>>;
    q?: Partial<Grid>;
    errors: ErrorKeys;
    noise?: boolean;
  };
  alignment?: { file: string; timeUnit?: string; probeDuration?: WithUnit };
  rows?: readonly (Lmk | number | string)[];
  qRange?: readonly WithUnit[];
  density?:
    | 'delta'
    | 'normal'
    | { name: 'delta' }
    | { name: 'normal'; widths?: readonly string[]; order?: number | 'auto' };
  bounds?: Readonly<Record<string, readonly (Quantity | null)[]>>;
  starts?: number;
  seed?: number;
}

/** In Å and radians. Lists over parameters follow `posterior.names`. */
export interface DiffractionPoint extends SampledPoint {
  at: Record<string, never>;
  fit: {
    chiSquare: number;
    degreesOfFreedom: number;
    /** −χ²/2 at the mode. */
    logLikelihood: number;
    scale: { value: number; sd: number };
    /** Gauss-Hermite nodes for each coordinate that has a width. */
    orders: Record<string, number>;
    /** How many starts of the search ended at the mode. */
    startsAtMode: number;
    /** Other minima of χ² that are nearly as deep. */
    rivals: { mode: number[]; chiSquare: number }[];
  };
  /** Each is [row][q], divided by the atomic background and in BIGR's normalisation. The model has the scale. */
  coefficients: { lmk: readonly Lmk[]; q: number[]; data: number[][]; sigma: number[][]; model: number[][] };
  geometry: RetrievedGeometry;
  /** What was simulated, by name. */
  truth?: Record<string, number>;
}

export type DiffractionResult = TaskResult<DiffractionJob, DiffractionPoint>;
