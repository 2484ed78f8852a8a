import type { Batch, Kernel } from '../../src/ensemble/backend.js';
import { Status, tableLayout, type PlacedField } from '../../src/ensemble/fields.js';
import type { Stream } from '../../src/numerics/random.js';

/** A kernel's row has one more member for each of its columns: a number, or a Float64Array. */
export interface Row {
  status: number;
  step: number;
}

/** The table around a row. Only a lockstep kernel may read other rows. */
export interface OtherRows {
  /** The place of the row itself in the table. */
  index: number;
  rows: number;
  /** Number k of row i is at k · rows + i. */
  column(name: string): Float64Array;
}

/** The reference half of a kernel. */
export interface RowKernel<R extends Row = Row> {
  start(row: R, stream: Stream): void;
  step(row: R, stream: Stream, others: OtherRows): void;
  measure(row: R): number[];
}

/** What a module named by `Kernel.reference` exports. */
interface KernelModule {
  createKernel(
    options: unknown,
    settings: Batch['settings'],
    data: Float64Array,
  ): RowKernel | Promise<RowKernel>;
}

export type Operation =
  { name: 'start' } | { name: 'advance'; target: number; steps: number } | { name: 'measure' };

/** Work on rows `from` to `to - 1` of a table in shared memory. */
export interface RowsRequest {
  kernel: Pick<Kernel, 'columns' | 'reference'>;
  batch: Batch;
  /** Differs between any two batches whose data do. */
  dataKey: string;
  table: Float64Array;
  measurements: Float64Array;
  operation: Operation;
  from: number;
  to: number;
}

/** One row at a time, copied from and to the columns of a table. */
export class RowCursor implements OtherRows {
  index = 0;
  readonly rows: number;
  readonly row: Row;
  private readonly members: Record<string, number | Float64Array>;
  private readonly fields: PlacedField[];

  constructor(private readonly request: RowsRequest) {
    this.fields = tableLayout(request.kernel.columns).fields;
    this.members = Object.fromEntries(
      this.fields.map(({ name, length }) => [name, length === undefined ? 0 : new Float64Array(length)]),
    );
    this.row = this.members as unknown as Row;
    this.rows = request.batch.rows;
  }

  column(wanted: string): Float64Array {
    const field = this.fields.find(({ name }) => name === wanted);
    if (!field) throw new Error(`the table has no column ${wanted}`);
    const { offset, length = 1 } = field;
    return this.request.table.subarray(offset * this.rows, (offset + length) * this.rows);
  }

  load(index: number): void {
    this.index = index;
    const { table, batch } = this.request;
    for (const { name, offset } of this.fields) {
      const member = this.members[name];
      if (typeof member === 'number') this.members[name] = table[offset * batch.rows + index];
      else for (let k = 0; k < member.length; k++) member[k] = table[(offset + k) * batch.rows + index];
    }
  }

  store(index: number): void {
    const { table, batch } = this.request;
    for (const { name, offset } of this.fields) {
      const member = this.members[name];
      if (typeof member === 'number') table[offset * batch.rows + index] = member;
      else for (let k = 0; k < member.length; k++) table[(offset + k) * batch.rows + index] = member[k];
    }
  }
}

let latest: { reference: Kernel['reference']; text: string; key: string; kernel: RowKernel } | undefined;

/** Keeping the last kernel keeps its optimised machine code too. */
async function rowKernel({ kernel: { reference }, batch, dataKey }: RowsRequest): Promise<RowKernel> {
  // A worker gets a new copy with each request, and must compare its text.
  const text = latest?.reference === reference ? latest.text : JSON.stringify(reference);
  const key = JSON.stringify([batch.settings, dataKey]);
  if (latest?.text === text && latest.key === key) {
    latest.reference = reference;
    return latest.kernel;
  }
  const module = (await import(`../${reference.module}.js`)) as KernelModule;
  const data = batch.data ?? new Float64Array(0);
  const kernel = await module.createKernel(reference.options, batch.settings, data);
  latest = { reference, text, key, kernel };
  return kernel;
}

/** The entry point of the worker threads. A single thread calls it directly. */
export default async function runRows(request: RowsRequest): Promise<void> {
  const kernel = await rowKernel(request);
  const { batch, operation, table, measurements } = request;
  const cursor = new RowCursor(request);
  const { row } = cursor;
  for (let index = request.from; index < request.to; index++) {
    if (operation.name === 'advance' && table[index] !== Status.running) continue;
    const stream = { seed: batch.seed, point: batch.point, row: batch.first + index };
    cursor.load(index);
    if (operation.name === 'measure') {
      kernel.measure(row).forEach((value, k) => (measurements[k * batch.rows + index] = value));
      continue;
    }
    if (operation.name === 'start') {
      row.status = Status.running;
      kernel.start(row, stream);
    } else {
      const target = Math.min(operation.target, row.step + operation.steps);
      while (row.status === Status.running && row.step < target) kernel.step(row, stream, cursor);
    }
    cursor.store(index);
  }
}
