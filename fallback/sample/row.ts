import type { Row } from '../ensemble/rows.js';

/** A row: a ladder of replicas, coldest first, for each half of the ensemble. See shaders/sample/kernel.wgsl. */
export interface WalkerRow extends Row {
  position: Float64Array;
  logDensity: Float64Array;
  tried: Float64Array;
  accepted: Float64Array;
  suspect: Float64Array;
  suspectStep: number;
  /** The counter of the row's random numbers. */
  draws: number;
}

/** Purposes of random numbers. */
export const Purpose = {
  choices: 0x10000,
  selections: 0x20000,
  displacements: 0x30000,
  chances: 0x40000,
} as const;
