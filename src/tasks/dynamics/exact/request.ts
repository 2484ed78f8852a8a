import type { Nested } from '../estimates.js';
import type { DividingSurface, Interval } from '../kernel/stopping.js';
import type { GridOptions } from './keys.js';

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

/** In atomic units. Lists have an entry for each coordinate, those of a bath included. */
export interface ExactRequest extends GridOptions {
  /** `width` is the standard deviation of position. */
  packet: { position: number[]; momentum: number[]; width: number[] };
  /** An incoherent mixture, with a weight for each state. */
  state: { basis: 'adiabatic' | 'diabatic'; weights: number[] };
  timestep: number;
  until: { time?: number; outside?: Interval[]; maxSteps?: number };
  every?: number;
  observe: readonly ExactObservable[];
  dividingSurface: DividingSurface;
}

export interface ExactResult {
  /** With `every`. */
  time?: number[];
  /** In the shapes of a trajectory method's means. `reflected` and `transmitted` are final values. */
  means: Partial<Record<ExactObservable, Nested>>;
  /** As it was chosen. */
  grid: { range: [number, number][]; points: number[] };
  warnings: string[];
}
