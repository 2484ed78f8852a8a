import type { Batch, Program, Table } from './backend.js';
import type { Checkpoints } from './checkpoint.js';
import { DispatchSizer } from './dispatch-sizer.js';
import type { EnsembleState } from './state.js';
import { addCounts, copySums, emptySums, endedRows, type EnsembleSums, type RowCounts } from './sums.js';

/** The rows of one sweep point, or a shard's slice of them. */
export interface Ensemble extends Omit<Batch, 'first'> {
  /** The first of a block. 0 by default. */
  first?: number;
  /** The kernel ends every row by this step. */
  lastStep: number;
  /** Steps between the frames of a series, if one is wanted. */
  stride?: number;
}

export interface EnsembleControls {
  batchSize?: number;
  signal?: AbortSignal;
  onCounts?: (counts: RowCounts) => void;
  /** Where to go on from. It is kept up to date. */
  state?: EnsembleState;
  /** The rows to have before it is asked again. The run ends when it has them already. All, by default. */
  wanted?: (sums: EnsembleSums) => number;
  /** `save` is to store `state`. On an abort it is not called, but `state` is made ready for it. */
  saving?: Pick<Checkpoints, 'isDue'> & { save(): Promise<void> };
}

async function runBatch(
  table: Table,
  rows: number,
  { lastStep, stride }: Ensemble,
  state: EnsembleState,
  sizer: DispatchSizer,
  { signal, onCounts, saving }: EnsembleControls,
): Promise<EnsembleSums> {
  const resumed = state.batchInProgress;
  const sums = copySums((resumed ?? state).sums);
  let frame = resumed?.frame ?? 0;
  const advance = sizer.stepperFor(table, async (progress) => {
    if (!signal?.aborted) onCounts?.(addCounts(sums.counts, progress));
    if (saving && (signal?.aborted || saving.isDue())) {
      state.batchInProgress = { rows, frame, sums: copySums(sums), cells: await table.read() };
      signal?.throwIfAborted();
      await saving.save();
    } else signal?.throwIfAborted();
  });
  const target = (): number => (stride ? Math.min(frame * stride, lastStep) : lastStep);
  await (resumed ? table.write(resumed.cells) : table.start());
  let progress = await advance(target());
  while (stride && progress.running > 0) {
    sums.series.add(frame++, await table.measure(['running', 'finished', 'unfinished']));
    progress = await advance(target());
  }
  const intact = await table.measure(['finished', 'unfinished']);
  sums.intact.add(intact);
  sums.finished.add(progress.unfinished > 0 ? await table.measure(['finished']) : intact);
  if (stride) sums.series.addLast(frame, intact);
  sums.counts = addCounts(sums.counts, progress);
  return sums;
}

/** Runs an ensemble batch by batch. Memory follows the batch, and the sums do not depend on its size. */
export async function runEnsemble(
  program: Program,
  measured: number,
  ensemble: Ensemble,
  controls: EnsembleControls,
): Promise<EnsembleSums> {
  const { state = { sums: emptySums(measured) }, wanted = () => ensemble.rows, saving } = controls;
  const { seed, point, settings, data, first = 0 } = ensemble;
  const { blockRows } = program;
  const inWholeBlocks = (rows: number): number => Math.floor(rows / blockRows) * blockRows;
  const [batchRows, maxRows] = [
    controls.batchSize ?? program.batchRows(ensemble.stride),
    program.maxRows,
  ].map((rows) => Math.max(blockRows, inWholeBlocks(rows)));
  let sizing = { sizer: new DispatchSizer(), rows: 0 };
  for (;;) {
    const done = endedRows(state.sums.counts);
    const left = wanted(state.sums) - done;
    if (state.batchInProgress && state.batchInProgress.rows > Math.min(left, maxRows))
      state.batchInProgress = undefined;
    if (left <= 0) return state.sums;
    // A short last block is a batch of its own, so that the sums before it can be kept.
    const most = saving && left > blockRows ? inWholeBlocks(left) : left;
    const rows = state.batchInProgress?.rows ?? Math.min(batchRows, maxRows, most);
    // What was learnt on a smaller batch would make the first dispatch too long.
    if (rows > sizing.rows) sizing = { sizer: new DispatchSizer(), rows };
    const table = program.createTable({ seed, point, settings, data, first: first + done, rows });
    const sums = await runBatch(table, rows, ensemble, state, sizing.sizer, controls);
    state.wholeBlocks = rows < blockRows && saving ? state.sums : undefined;
    state.sums = sums;
    state.batchInProgress = undefined;
  }
}

/** Calls each entry point once, on one row. Drivers put off compiling until then, and it is not stepping time. */
export async function warmUp(program: Program, { seed, point, settings, data }: Ensemble): Promise<void> {
  const table = program.createTable({ seed, point, settings, data, first: 0, rows: 1 });
  await table.start();
  await table.advance(0, 1);
  await table.measure(['running']);
}
