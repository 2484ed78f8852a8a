import type { EnsembleSize } from '../../ensemble/size.js';
import type { SeriesNames } from '../../formats/libra.js';
import type { HoppingEstimates } from './estimates.js';
import type { Estimated, GapStatistics } from './gaps/statistics.js';
import type { MethodKeys } from './methods/table.js';
import type { Quantity } from '../../job/keys/types.js';
import type { EnsemblePoint } from '../../job/ensembles/point.js';
import type { TaskResult } from '../../job/task.js';

export interface NbraObservables extends GapStatistics, HoppingEstimates {
  /** [step][i][j] */
  energyGaps: Estimated<number[][][]>;
}

export interface DataSet extends SeriesNames {
  /** H = re + imaginarySign · i · im. */
  imaginarySign?: 1 | -1;
  /** Of the files' numbers. */
  energyUnit?: string;
  /** Of the imaginary parts, if it differs: an energy, or a rate such as fs^-1. */
  couplingUnit?: string;
  /** Of the numbers that were read. A resolved job that hops has it. */
  digest?: string;
}

/** Whole numbers: one, a list, or a range with both its ends. */
export type Indices = number | readonly number[] | { from: number; to: number; step?: number };

/** Every key is described in docs/nbra.md. */
export interface NbraJob {
  task: 'nbra';
  hamiltonians: DataSet | readonly DataSet[];
  activeSpace?: Indices;
  timestep?: Quantity;
  windows?: { starts?: Indices; steps?: number };
  method?: MethodKeys;
  temperature?: string;
  initial?: { state: number; starts?: Indices };
  until?: { time: Quantity } | { steps: number };
  every?: Quantity;
  trajectories?: EnsembleSize;
  relaxation?: { from: Indices } | { to: Indices };
  observe?: readonly (keyof NbraObservables)[];
  seed?: number;
}

/** `trajectories` counts those of all windows. */
export interface NbraPoint extends EnsemblePoint {
  observables: Partial<NbraObservables>;
}

export type NbraResult = TaskResult<NbraJob, NbraPoint>;
