// How far an ensemble has come: what a run keeps up to date, and a checkpoint saves.
import { InputError } from '../errors.js';
import { blockSamples, type Kernel } from './backend.js';
import { copySums, emptySums, endedRows, mergeSums, type EnsembleSums } from './sums.js';

export interface BatchInProgress {
  rows: number;
  /** The next frame that its rows are to reach. */
  frame: number;
  /** Of all earlier batches, and of its own earlier frames. */
  sums: EnsembleSums;
  cells: Float64Array;
}

/** It is consistent whenever the run waits, so a fault costs one batch at most. */
export interface EnsembleState {
  /** Of the batches that have ended. */
  sums: EnsembleSums;
  /** If the last block is short, the sums without it. A larger ensemble goes on from these. */
  wholeBlocks?: EnsembleSums;
  /** The next batch, as it was when last saved. */
  batchInProgress?: BatchInProgress;
}

/** Readies a saved state for an ensemble that may now have as many as `rows`. */
export function resizeEnsemble(state: EnsembleState, rows: number, kernel: Kernel): void {
  const blockRows = blockSamples(kernel);
  const done = endedRows(state.sums.counts);
  if (done > rows) {
    throw new InputError(
      `trajectories: the checkpoint already has ${done}, and the job asks for at most ${rows}. An ensemble can only grow.`,
    );
  }
  // A short block is summed again in full, so that the result is that of one run.
  if (done < rows && done % blockRows > 0) {
    state.sums = state.wholeBlocks ?? emptySums(kernel.measured);
    state.wholeBlocks = undefined;
  }
  const batch = state.batchInProgress;
  if (batch && batch.rows % blockRows > 0 && done + batch.rows !== rows) state.batchInProgress = undefined;
}

/** Adds the rows of another shard. */
export function mergeEnsembleStates(into: EnsembleState, other: EnsembleState): void {
  if (into.wholeBlocks || other.wholeBlocks) {
    into.wholeBlocks ??= copySums(into.sums);
    mergeSums(into.wholeBlocks, other.wholeBlocks ?? other.sums);
  }
  mergeSums(into.sums, other.sums);
}
