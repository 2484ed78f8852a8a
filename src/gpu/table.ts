import {
  blockSamples,
  inRows,
  SUM_FIELDS,
  type Batch,
  type BlockSums,
  type TableProgress,
  type Kernel,
  type Settings,
  type Table,
} from '../ensemble/backend.js';
import { furthestStep, Status, type StatusName } from '../ensemble/fields.js';
import { cellCount, paddedRows } from '../ensemble/stages.js';
import { sum } from '../numerics/numbers.js';
import { BOUND, type Buffers, type BufferStore } from './buffers.js';
import type { Device } from './device.js';
import { cellWords, packCells, packSettings, unpackCells } from './packing.js';
import type { Pipelines } from './pipelines.js';
import type { RowEntry, RowWork } from './row-work.js';
import { STAGE_WORDS, WORKGROUP_ROWS } from './shader.js';

export const SUM_ENTRIES = ['count_rows', 'reduce'] as const;
type SumEntry = (typeof SUM_ENTRIES)[number];

export interface CompiledKernel {
  device: Device;
  kernel: Kernel;
  rows: RowWork;
  sums: Pipelines<SumEntry>;
}

/** How many words to read from the start of each buffer. */
type Wanted = Partial<Record<'sums' | 'measurements' | 'table' | 'pairs', number>>;

/** Sizes in words, as in shaders/ensemble. */
const DISPATCH_WORDS = 12;
const COUNT_WORDS = 7;
const SUMS_WORDS = 1 + SUM_FIELDS;

/** A batch of rows in the memory of a device. */
export class GpuTable implements Table {
  readonly pace: number;
  private readonly batch: Batch;
  private readonly blocks: number;
  /** The step of the running rows, in a lockstep or a wide kernel. */
  private reached = 0;
  /** The table and the pairs, if they came back with the last submission. */
  private prefetched?: ArrayBuffer[];
  /** What the last submission read, which is used up before the next. */
  private pieces: ArrayBuffer[] = [];
  private bound?: { group: GPUBindGroup; buffers: Buffers };

  constructor(
    private readonly compiled: CompiledKernel,
    private readonly samples: Batch,
    private readonly store: BufferStore,
  ) {
    this.pace = compiled.device.pace;
    this.batch = inRows(samples, compiled.kernel);
    this.blocks = Math.ceil(samples.rows / blockSamples(compiled.kernel));
  }

  async start(): Promise<void> {
    await this.compiled.device.checked(() => this.bind());
    await this.submit({ rounds: 1 }, { start: this.batch.rows }, {});
  }

  async write(cells: Float64Array): Promise<void> {
    const { device, kernel } = this.compiled;
    const { rows } = this.batch;
    const { table, pairs } = packCells(kernel.columns, cells, rows);
    this.reached = furthestStep(cells, rows);
    this.prefetched = undefined;
    await device.checked(() => {
      if (!this.bound) this.bind();
      device.gpu.queue.writeBuffer(this.buffers().table, 0, table);
      device.gpu.queue.writeBuffer(this.buffers().pairs, 0, pairs);
    });
  }

  async read(spare?: Float64Array): Promise<Float64Array> {
    const [table, pairs] = this.prefetched ?? (await this.submit({}, {}, this.cells()));
    const words = { table: new Uint32Array(table), pairs: new Float32Array(pairs) };
    return unpackCells(this.compiled.kernel.columns, words, this.batch.rows, spare);
  }

  configure(settings: Settings): void {
    const { device, kernel } = this.compiled;
    device.gpu.queue.writeBuffer(this.buffers().settings, 0, packSettings(kernel, settings));
  }

  async advance(target: number, rounds: number): Promise<TableProgress> {
    const passes = { advance: this.batch.rows, count_rows: this.blocks };
    const { kernel, rows } = this.compiled;
    const most = Math.min(rounds, rows.maxRounds);
    const turns = Math.max(0, Math.min(most, target - this.reached));
    const work =
      (kernel.lockstep ?? kernel.stages)
        ? { target, rounds: Math.min(1, turns), turns }
        : { target, rounds: most };
    this.reached += turns;
    // A chain is read at every stop. The cells come back with the counts, which saves a wait for the device.
    const prefetches = kernel.lockstep && this.reached >= target;
    const wanted = { sums: COUNT_WORDS * this.blocks, ...(prefetches && this.cells()) };
    const [sums, ...cells] = await this.submit(work, passes, wanted);
    if (prefetches) this.prefetched = cells;
    return this.progressOf(sums);
  }

  async measure(statuses: readonly StatusName[]): Promise<BlockSums> {
    const { measured } = this.compiled.kernel;
    const mask = statuses.reduce((bits, name) => bits | (1 << Status[name]), 0);
    const passes = { measure: this.batch.rows, reduce: this.blocks * measured };
    const [bytes] = await this.submit({ statuses: mask, rounds: 1 }, passes, {
      sums: SUMS_WORDS * passes.reduce,
    });
    const [words, reals] = [new Uint32Array(bytes), new Float32Array(bytes)];
    const blocks = new Float64Array(SUM_FIELDS * passes.reduce);
    let seen = 0;
    for (let n = 0; n < passes.reduce; n++) {
      seen += words[SUMS_WORDS * n];
      for (let field = 0; field < SUM_FIELDS; field++)
        blocks[SUM_FIELDS * n + field] = reals[SUMS_WORDS * n + 1 + field];
    }
    this.checkAccountedFor(seen / measured);
    return blocks;
  }

  async values(): Promise<Float64Array> {
    const { rows } = this.batch;
    const wanted = { sums: COUNT_WORDS * this.blocks, measurements: rows * this.compiled.kernel.measured };
    const [sums, values] = await this.submit(
      { rounds: 1 },
      { measure: rows, count_rows: this.blocks },
      wanted,
    );
    // Counting the rows proves that the measurement ran whole.
    this.progressOf(sums);
    return new Float64Array(new Float32Array(values));
  }

  private progressOf(bytes: ArrayBuffer): TableProgress {
    const totals = new Float64Array(COUNT_WORDS);
    new Uint32Array(bytes).forEach((word, at) => (totals[at % COUNT_WORDS] += word));
    const [running, finished, unfinished, failed, behind, stepsLow, stepsHigh] = totals;
    this.checkAccountedFor(running + finished + unfinished + failed);
    return { running, finished, unfinished, failed, behind, steps: stepsLow + 2 ** 16 * stepsHigh };
  }

  private binding(): { group: GPUBindGroup; buffers: Buffers } {
    if (!this.bound) throw new Error('the table has not been started');
    return this.bound;
  }

  private buffers(): Buffers {
    return this.binding().buffers;
  }

  private cells(): Wanted {
    return cellWords(this.compiled.kernel.columns, this.batch.rows);
  }

  private checkAccountedFor(rows: number): void {
    if (rows === this.samples.rows) return;
    throw new Error(
      `the device finished its work on only ${rows} of ${this.samples.rows} rows: ` +
        'its driver cut a loop short or dropped a dispatch',
    );
  }

  private bind(): void {
    const { kernel, device, rows: work } = this.compiled;
    const { rows, settings, data = [] } = this.batch;
    const packed = packSettings(kernel, settings);
    const sums = this.blocks * Math.max(COUNT_WORDS, SUMS_WORDS * kernel.measured);
    const { table, pairs } = cellWords(kernel.columns, rows);
    const buffers = this.store.take({
      dispatch: DISPATCH_WORDS,
      table,
      pairs: Math.max(4, pairs + 4 * cellCount(kernel.stages?.scratch ?? []) * paddedRows(rows)),
      stages: work.stageWords.length,
      measurements: rows * kernel.measured,
      // Between sums, the stages of a wide kernel keep a list of rows there.
      sums: Math.max(sums, kernel.stages ? rows + 1 : 0),
      settings: packed.length,
      readable: sums,
    });
    device.gpu.queue.writeBuffer(buffers.settings, 0, packed);
    device.gpu.queue.writeBuffer(buffers.stages, 0, work.stageWords);
    if (kernel.stages) this.clear(buffers);
    const resources = [
      ...BOUND.map((name) => ({ buffer: buffers[name] })),
      this.store.data.write(data),
      { buffer: buffers.stages, size: 4 * STAGE_WORDS },
    ];
    const group = device.gpu.createBindGroup({
      layout: this.compiled.sums.reduce.getBindGroupLayout(0),
      entries: resources.map((resource, binding) => ({ binding, resource })),
    });
    this.bound = { group, buffers };
  }

  /** A wide row writes only what it changes, so it begins as a running row of zeros. */
  private clear({ table, pairs }: Buffers): void {
    const { gpu } = this.compiled.device;
    const encoder = gpu.createCommandEncoder();
    for (const buffer of [table, pairs]) encoder.clearBuffer(buffer);
    gpu.queue.submit([encoder.finish()]);
    gpu.queue.writeBuffer(table, 0, new Uint32Array(this.batch.rows).fill(Status.running));
  }

  /** Runs each entry point over its number of invocations, and reads back what is wanted, in its order. */
  private async submit(
    { target = 0, rounds = 0, statuses = 0, turns = 1 },
    passes: Partial<Record<RowEntry | SumEntry, number>>,
    wanted: Wanted,
  ): Promise<ArrayBuffer[]> {
    this.prefetched = undefined;
    const buffers = this.buffers();
    const { dispatch, table, sums } = buffers;
    const sizes = Object.values(wanted).map((words) => 4 * words);
    const { device, kernel } = this.compiled;
    const { seed, point, first, rows } = this.batch;
    const { group = 1 } = kernel;
    const fields = [
      seed % 2 ** 32,
      seed / 2 ** 32,
      point,
      first,
      rows,
      target,
      rounds,
      statuses,
      kernel.measured,
      0,
      group,
      group * blockSamples(kernel),
    ];
    const readable = await device.checked(() => {
      const { readable } = this.store.take({ readable: sum(Object.values(wanted)) });
      device.gpu.queue.writeBuffer(dispatch, 0, Uint32Array.from(fields));
      const encoder = device.gpu.createCommandEncoder();
      // So that a dropped dispatch cannot leave the sums, or the statuses, of the one before.
      encoder.clearBuffer(sums);
      if (passes.start && !kernel.stages) encoder.clearBuffer(table, 0, 4 * rows);
      if (passes.measure && kernel.stages) encoder.clearBuffer(buffers.measurements);
      const pass = encoder.beginComputePass();
      pass.setBindGroup(0, this.binding().group, [0]);
      for (const [entry, invocations] of Object.entries(passes)) {
        if (entry in this.compiled.sums) {
          pass.setPipeline(this.compiled.sums[entry as SumEntry]);
          pass.dispatchWorkgroups(Math.ceil(invocations / WORKGROUP_ROWS));
        } else this.compiled.rows.encode(pass, this.binding().group, entry as RowEntry, invocations, turns);
      }
      pass.end();
      let at = 0;
      for (const [name, words] of Object.entries(wanted)) {
        if (words > 0) encoder.copyBufferToBuffer(buffers[name as keyof Wanted], 0, readable, at, 4 * words);
        at += 4 * words;
      }
      device.gpu.queue.submit([encoder.finish()]);
      return readable;
    });
    return sizes.length > 0 ? (this.pieces = await device.read(readable, sizes, this.pieces)) : [];
  }
}
