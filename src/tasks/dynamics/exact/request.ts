import type { Nested } from '../estimates.js';

export const EXACT_OBSERVABLES = [
  'reflected',
  'transmitted',
  'adiabaticPopulation',
  'diabaticPopulation',
  'adiabaticDensityMatrix',
  'diabaticDensityMatrix',
  'position',
  'momentum',
  'velocity',
  'kineticEnergy',
  'potentialEnergy',
  'totalEnergy',
] as const;

export type ExactObservable = (typeof EXACT_OBSERVABLES)[number];

export type Bounds = readonly [lower: number | null, upper: number | null];

/** What a user may choose in place of the defaults. A list has an entry for each coordinate. */
export interface GridOptions {
  /** The ends of the grid, absorbers included. */
  range?: [from: number, to: number][];
  /** Powers of two. */
  points?: number[];
  /** `strength` is the imaginary potential at the end of the grid, in hartree. */
  absorber?: { width?: number; strength?: number };
}

/** In atomic units. Lists have an entry for each coordinate, those of a bath included. */
export interface ExactRequest extends GridOptions {
  /** `width` is the standard deviation of position. */
  packet: { position: number[]; momentum: number[]; width: number[] };
  /** An incoherent mixture, with a weight for each state. */
  state: { basis: 'adiabatic' | 'diabatic'; weights: number[] };
  timestep: number;
  until: { time?: number; outside?: readonly Bounds[]; maxSteps?: number };
  every?: number;
  observe: readonly ExactObservable[];
  /** A part that ends beyond `position`, in the sense of `incidence` (±1), is transmitted. */
  dividing: { coordinate: number; position: number; incidence: number };
}

export interface ExactResult {
  /** With `every`. */
  time?: number[];
  /** In the shapes of a trajectory method's means. `reflected` and `transmitted` are final values. */
  means: Partial<Record<ExactObservable, Nested>>;
  /** As it was chosen. */
  grid: { range: [number, number][]; points: number[] };
  steps: number;
  warnings: string[];
}
