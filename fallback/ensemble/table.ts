import {
  blockSamples,
  inRows,
  ROUND_STEPS,
  sharedArray,
  type Batch,
  type BlockSums,
  type Kernel,
  type Settings,
  type Table,
  type TableProgress,
} from '../../src/ensemble/backend.js';
import { furthestStep, rowWidth, Status, tableLayout, type StatusName } from '../../src/ensemble/fields.js';
import { times } from '../../src/numerics/numbers.js';
import type { Operation, RowsRequest } from './rows.js';
import { countRows, reduce, sampleStatuses, sampleValues } from './sums.js';

/** Carries out a request, perhaps in slices on several threads. */
export type Executor = (request: RowsRequest) => Promise<void>;

const sharedCopies = new WeakMap<Float64Array, { data: Float64Array; key: string }>();

/** A batch's data in memory that threads share, so that a request does not copy them. */
function sharedData(source: Float64Array | undefined): { data?: Float64Array; key: string } {
  if (!source) return { key: '' };
  const known = sharedCopies.get(source);
  if (known) return known;
  const isShared = source.buffer instanceof SharedArrayBuffer;
  const copy = { data: isShared ? source : sharedArray(source.length), key: crypto.randomUUID() };
  if (!isShared) copy.data.set(source);
  sharedCopies.set(source, copy);
  return copy;
}

/** Memory for a table. Shared memory is freed only once every thread has collected it, so it is reused instead. */
export class TableMemory {
  private table = sharedArray(0);
  private measurements = sharedArray(0);

  take(kernel: Kernel, rows: number): Pick<RowsRequest, 'table' | 'measurements'> {
    const [cells, measured] = [rows * rowWidth(kernel.columns), rows * kernel.measured];
    if (this.table.length < cells) this.table = sharedArray(cells);
    if (this.measurements.length < measured) this.measurements = sharedArray(measured);
    return { table: this.table.fill(0, 0, cells), measurements: this.measurements };
  }
}

/** A batch of rows in f64, laid out as on a device. */
export class ReferenceTable implements Table {
  private readonly request: Omit<RowsRequest, 'operation'>;

  constructor(
    private readonly kernel: Kernel,
    samples: Batch,
    memory: TableMemory,
    private readonly execute: Executor,
  ) {
    const { columns, reference } = kernel;
    const batch = inRows(samples, kernel);
    const { data, key } = sharedData(batch.data);
    this.request = {
      kernel: { columns, reference },
      batch: { ...batch, data },
      dataKey: key,
      from: 0,
      to: batch.rows,
      ...memory.take(kernel, batch.rows),
    };
  }

  start(): Promise<void> {
    return this.run({ name: 'start' });
  }

  write(cells: Float64Array): Promise<void> {
    const { table, batch } = this.request;
    table.set(cells);
    // They would be stale by the time that a shader saw them again.
    for (const { remainder, offset, length = 1 } of tableLayout(this.kernel.columns).fields)
      if (remainder) table.fill(0, offset * batch.rows, (offset + length) * batch.rows);
    return Promise.resolve();
  }

  read(): Promise<Float64Array> {
    return Promise.resolve(
      this.request.table.slice(0, this.request.batch.rows * rowWidth(this.kernel.columns)),
    );
  }

  configure(settings: Settings): void {
    this.request.batch = { ...this.request.batch, settings };
  }

  async values(): Promise<Float64Array> {
    await this.run({ name: 'measure' });
    return this.request.measurements.slice(0, this.request.batch.rows * this.kernel.measured);
  }

  async advance(target: number, rounds: number): Promise<TableProgress> {
    if (this.kernel.lockstep) {
      const turns = Math.min(rounds, target - furthestStep(this.request.table, this.request.batch.rows));
      for (let turn = 0; turn < turns; turn++) await this.run({ name: 'advance', target, steps: 1 });
    } else {
      const steps = this.kernel.stages ? rounds : rounds * ROUND_STEPS;
      await this.run({ name: 'advance', target, steps });
    }
    return countRows(
      this.column(this.request.table, 0),
      this.column(this.request.table, 1),
      target,
      this.kernel.group ?? 1,
    );
  }

  async measure(statuses: readonly StatusName[]): Promise<BlockSums> {
    await this.run({ name: 'measure' });
    const { table, measurements } = this.request;
    const { group = 1 } = this.kernel;
    const block = blockSamples(this.kernel);
    const samples = sampleStatuses(this.column(table, 0), group);
    const wanted: number[] = statuses.map((name) => Status[name]);
    const blocks = Array.from({ length: Math.ceil(samples.length / block) }, (): number[] => []);
    samples.forEach((status, i) => {
      if (wanted.includes(status)) blocks[Math.floor(i / block)].push(i);
    });
    const columns = times(this.kernel.measured, (k) => sampleValues(this.column(measurements, k), group));
    return Float64Array.from(blocks.flatMap((rows) => columns.flatMap((values) => reduce(values, rows))));
  }

  private column(cells: Float64Array, column: number): Float64Array {
    const { rows } = this.request.batch;
    return cells.subarray(column * rows, (column + 1) * rows);
  }

  private run(operation: Operation): Promise<void> {
    return this.execute({ ...this.request, operation });
  }
}
