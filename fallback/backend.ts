import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import {
  blockSamples,
  REFERENCE_INFO,
  type Backend,
  type BackendInfo,
  type Kernel,
  type Program,
} from '../src/ensemble/backend.js';
import { rowWidth } from '../src/ensemble/fields.js';
import runRows, { type RowsRequest } from './ensemble/rows.js';
import { times } from '../src/numerics/numbers.js';
import { TableMemory, ReferenceTable } from './ensemble/table.js';

/** 128 MB of f64. */
export const MOST_CELLS = 2 ** 24;

/** More slices than threads, so that a thread whose rows end early finds other work. */
const SLICES_PER_THREAD = 2;

/** Runs kernels in f64 JavaScript. */
export class ReferenceBackend implements Backend {
  readonly info: BackendInfo = { ...REFERENCE_INFO };
  private readonly memory = new TableMemory();

  private constructor(
    private readonly threads: number,
    private readonly pool: Piscina | undefined,
  ) {}

  /** With one thread, the work is done on the caller's. */
  static async open(threads = availableParallelism()): Promise<ReferenceBackend> {
    if (threads === 1) return new ReferenceBackend(1, undefined);
    const { Piscina } = await import('piscina');
    const filename = new URL('./ensemble/rows.js', import.meta.url).href;
    // The caller's own flags, such as --input-type or --eval, do not suit a worker.
    return new ReferenceBackend(
      threads,
      new Piscina({ filename, minThreads: threads, maxThreads: threads, execArgv: [] }),
    );
  }

  compile(kernel: Kernel): Promise<Program> {
    return Promise.resolve({
      blockRows: blockSamples(kernel),
      batchRows: () => blockSamples(kernel) * this.threads,
      maxRows: MOST_CELLS / (rowWidth(kernel.columns) + kernel.measured) / (kernel.group ?? 1),
      createTable: (batch) =>
        new ReferenceTable(kernel, batch, this.memory, (request) => this.execute(request)),
    });
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }

  private async execute(request: RowsRequest): Promise<void> {
    const { pool } = this;
    if (!pool) {
      // Lets timers and signals in, which a chain of settled promises would starve.
      await nextTurn();
      return runRows(request);
    }
    const size = Math.ceil(request.to / (SLICES_PER_THREAD * this.threads));
    const slices = times(Math.ceil(request.to / size), (n) => n * size);
    await Promise.all(
      slices.map((from) => pool.run({ ...request, from, to: Math.min(request.to, from + size) })),
    );
  }
}
