import type { Batch, Program, Table } from './backend.js';
import type { Checkpoints } from './checkpoint.js';
import { DispatchSizer } from './dispatch-sizer.js';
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

/** A batch that is under way. */
export interface BatchInProgress {
  rows: number;
  /** The frame that its rows are making for. */
  frame: number;
  /** Of all earlier batches, and of its own earlier frames. */
  sums: EnsembleSums;
  cells: Float64Array;
}

/** How far an ensemble has come. It is whole whenever the run waits, so a fault costs one batch at most. */
export interface EnsembleState {
  /** Of the batches that have ended. */
  sums: EnsembleSums;
  /** If the last block is short, the sums without it. A larger ensemble goes on from these. */
  wholeBlocks?: EnsembleSums;
  /** The next batch, as it was when last saved. */
  flight?: BatchInProgress;
}

export interface EnsembleControls {
  batchSize?: number;
  signal?: AbortSignal;
  onCounts?: (tally: RowCounts) => void;
  /** Where to go on from. It is kept up to date. */
  standing?: EnsembleState;
  /** The rows to have before it is asked again. The run ends when it has them already. All, by default. */
  wanted?: (sums: EnsembleSums) => number;
  /** `save` is to store `standing`. On an abort it is not called, but `standing` is made ready for it. */
  saving?: Pick<Checkpoints, 'isDue'> & { save(): Promise<void> };
}

async function runBatch(
  table: Table,
  rows: number,
  { lastStep, stride }: Ensemble,
  standing: EnsembleState,
  pacer: DispatchSizer,
  { signal, onCounts, saving }: EnsembleControls,
): Promise<EnsembleSums> {
  const { flight } = standing;
  const sums = copySums((flight ?? standing).sums);
  let frame = flight?.frame ?? 0;
  const advance = pacer.stepperFor(table, async (census) => {
    if (!signal?.aborted) onCounts?.(addCounts(sums.counts, census));
    if (saving && (signal?.aborted || saving.isDue())) {
      standing.flight = { rows, frame, sums: copySums(sums), cells: await table.read() };
      signal?.throwIfAborted();
      await saving.save();
    } else signal?.throwIfAborted();
  });
  const target = (): number => (stride ? Math.min(frame * stride, lastStep) : lastStep);
  await (flight ? table.write(flight.cells) : table.start());
  let census = await advance(target());
  while (stride && census.running > 0) {
    sums.series.add(frame++, await table.measure(['running', 'finished', 'unfinished']));
    census = await advance(target());
  }
  const intact = await table.measure(['finished', 'unfinished']);
  sums.intact.add(intact);
  sums.finished.add(census.unfinished > 0 ? await table.measure(['finished']) : intact);
  if (stride) sums.series.addLast(frame, intact);
  sums.counts = addCounts(sums.counts, census);
  return sums;
}

/** Runs an ensemble batch by batch. Memory follows the batch, and the sums do not depend on its size. */
export async function runEnsemble(
  program: Program,
  measured: number,
  ensemble: Ensemble,
  controls: EnsembleControls,
): Promise<EnsembleSums> {
  const { standing = { sums: emptySums(measured) }, wanted = () => ensemble.rows, saving } = controls;
  const { seed, point, settings, data, first = 0 } = ensemble;
  const { blockRows } = program;
  const inWholeBlocks = (rows: number): number => Math.floor(rows / blockRows) * blockRows;
  const [batchRows, maxRows] = [
    controls.batchSize ?? program.batchRows(ensemble.stride),
    program.maxRows,
  ].map((rows) => Math.max(blockRows, inWholeBlocks(rows)));
  let paced = { pacer: new DispatchSizer(), rows: 0 };
  for (;;) {
    const done = endedRows(standing.sums.counts);
    const left = wanted(standing.sums) - done;
    if (standing.flight && standing.flight.rows > Math.min(left, maxRows)) standing.flight = undefined;
    if (left <= 0) return standing.sums;
    // A short last block is a batch of its own, so that the sums before it can be kept.
    const most = saving && left > blockRows ? inWholeBlocks(left) : left;
    const rows = standing.flight?.rows ?? Math.min(batchRows, maxRows, most);
    // What was learnt on a smaller batch would make the first dispatch too long.
    if (rows > paced.rows) paced = { pacer: new DispatchSizer(), rows };
    const table = program.createTable({ seed, point, settings, data, first: first + done, rows });
    const sums = await runBatch(table, rows, ensemble, standing, paced.pacer, controls);
    standing.wholeBlocks = rows < blockRows && saving ? standing.sums : undefined;
    standing.sums = sums;
    standing.flight = undefined;
  }
}

/** Calls each entry point once, on one row. Drivers put off compiling until then, and it is not stepping time. */
export async function warmUp(program: Program, { seed, point, settings, data }: Ensemble): Promise<void> {
  const table = program.createTable({ seed, point, settings, data, first: 0, rows: 1 });
  await table.start();
  await table.advance(0, 1);
  await table.measure(['running']);
}
