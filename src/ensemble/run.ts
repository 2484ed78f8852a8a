import { BLOCK_ROWS, type Batch, type Census, type Program, type Table } from './backend.js';
import { Moments } from './moments.js';
import { Pacer } from './pacer.js';
import { Series } from './series.js';

/** All the rows of one sweep point. */
export interface Ensemble extends Omit<Batch, 'first'> {
  /** The kernel ends every row by this step. */
  lastStep: number;
  /** Steps between the frames of a series, if one is wanted. */
  stride?: number;
}

export type Tally = Omit<Census, 'behind'>;

export interface EnsembleSums {
  tally: Tally;
  /** The last values of the rows that finished. */
  finished: Moments;
  /** The last values of the rows that did not fail. */
  intact: Moments;
  /** Over the rows that had not failed by each frame. */
  series: Series;
}

export interface Controls {
  batchSize?: number;
  signal?: AbortSignal;
  onTally?: (tally: Tally) => void;
}

function addTallies(a: Tally, b: Tally): Tally {
  return {
    running: a.running + b.running,
    finished: a.finished + b.finished,
    unfinished: a.unfinished + b.unfinished,
    failed: a.failed + b.failed,
    steps: a.steps + b.steps,
  };
}

async function runBatch(
  table: Table,
  ensemble: Ensemble,
  sums: EnsembleSums,
  pacer: Pacer,
  controls: Controls,
): Promise<void> {
  const { lastStep, stride } = ensemble;
  const advance = pacer.follow(table, (census) => {
    controls.signal?.throwIfAborted();
    controls.onTally?.(addTallies(sums.tally, census));
  });
  await table.start();
  let frame = 0;
  let census = await advance(stride ? 0 : lastStep);
  while (stride && census.running > 0) {
    sums.series.add(frame++, await table.measure(['running', 'finished', 'unfinished']));
    census = await advance(Math.min(frame * stride, lastStep));
  }
  const intact = await table.measure(['finished', 'unfinished']);
  sums.intact.add(intact);
  sums.finished.add(census.unfinished > 0 ? await table.measure(['finished']) : intact);
  if (stride) sums.series.addLast(frame, intact);
  sums.tally = addTallies(sums.tally, census);
}

/** Runs an ensemble batch by batch. Memory follows the batch, and the sums do not depend on its size. */
export async function runEnsemble(
  program: Program,
  measured: number,
  ensemble: Ensemble,
  controls: Controls,
): Promise<EnsembleSums> {
  const sums: EnsembleSums = {
    tally: { running: 0, finished: 0, unfinished: 0, failed: 0, steps: 0 },
    finished: new Moments(measured),
    intact: new Moments(measured),
    series: new Series(measured),
  };
  const wanted = Math.min(controls.batchSize ?? program.batchRows, program.maxRows);
  const batchRows = Math.max(1, Math.floor(wanted / BLOCK_ROWS)) * BLOCK_ROWS;
  const { seed, point, settings, data, rows } = ensemble;
  const pacer = new Pacer();
  for (let first = 0; first < rows; first += batchRows) {
    const table = program.createTable({
      seed,
      point,
      settings,
      data,
      first,
      rows: Math.min(batchRows, rows - first),
    });
    await runBatch(table, ensemble, sums, pacer, controls);
  }
  return sums;
}

/** Calls each entry point once, on one row. Drivers put off compiling until then, and it is not stepping time. */
export async function warmUp(program: Program, { seed, point, settings, data }: Ensemble): Promise<void> {
  const table = program.createTable({ seed, point, settings, data, first: 0, rows: 1 });
  await table.start();
  await table.advance(0, 1);
  await table.measure(['running']);
}
