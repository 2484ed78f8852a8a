import type { FormulaCode } from '../../../expression/code.js';
import type { Density } from '../densities/density.js';
import type { ChainOptions } from '../keys/chain.js';
import type { Molecule } from './space.js';

export const ESTIMATORS = [
  'potentialEnergy',
  'kineticEnergy',
  'primitiveKineticEnergy',
  'totalEnergy',
  'radiusOfGyration',
] as const;

export type EstimatorName = (typeof ESTIMATORS)[number];

/** A user's formula of the parameters. Its WGSL function is `formula_N`, with N its place in the list. */
export interface Formula {
  name: string;
  code: FormulaCode;
}

/** One run of a sampler. */
export interface ChainRequest {
  density: Density;
  options: ChainOptions;
  seed: number;
  /** A point for each walker, or else one or a few points, about which the walkers are scattered. */
  start: number[] | number[][];
  molecule?: Molecule;
  /** The parameters that get a warning if the samples pile up at a bound. */
  watchedBounds?: string[];
  /** They need a molecule. */
  estimators?: EstimatorName[];
  formulas?: Formula[];
}
