import {
  BLOCK_ROWS,
  SUM_FIELDS,
  type Batch,
  type BlockSums,
  type Census,
  type Kernel,
  type Settings,
  type Table,
} from '../ensemble/backend.js';
import { layOut, rowWidth, Status, type StatusName } from '../ensemble/fields.js';
import { BOUND, type Buffers, type BufferStore } from './buffers.js';
import type { Device } from './device.js';
import type { Pipelines } from './pipelines.js';
import { settingVectors, WORKGROUP_ROWS } from './shader.js';

export const ROW_ENTRIES = ['start', 'advance', 'measure'] as const;
export const SUM_ENTRIES = ['census', 'reduce'] as const;
type Entry = (typeof ROW_ENTRIES)[number] | (typeof SUM_ENTRIES)[number];

export interface CompiledKernel {
  device: Device;
  kernel: Kernel;
  pipelines: Pipelines<Entry>;
  maxRounds: number;
}

/** Sizes in words, as in shaders/ensemble. */
const DISPATCH_WORDS = 12;
const CENSUS_WORDS = 7;
const SUMS_WORDS = 1 + SUM_FIELDS;

function packSettings(kernel: Kernel, settings: Settings): Uint32Array<ArrayBuffer> {
  const words = new Uint32Array(4 * settingVectors(kernel));
  const reals = new Float32Array(words.buffer);
  for (const { name, type, offset } of layOut(kernel.settings).fields) {
    (type === 'real' ? reals : words).set([settings[name]].flat(), offset);
  }
  return words;
}

/** A batch of rows in the memory of a device. */
export class GpuTable implements Table {
  private readonly blocks: number;
  private bound?: { group: GPUBindGroup; buffers: Buffers };

  constructor(
    private readonly compiled: CompiledKernel,
    private readonly batch: Batch,
    private readonly store: BufferStore,
  ) {
    this.blocks = Math.ceil(batch.rows / BLOCK_ROWS);
  }

  async start(): Promise<void> {
    await this.compiled.device.checked(() => this.bind());
    await this.submit({}, { start: this.batch.rows }, 0);
  }

  async advance(target: number, rounds: number): Promise<Census> {
    const passes = { advance: this.batch.rows, census: this.blocks };
    const allowed = Math.min(rounds, this.compiled.maxRounds);
    const words = new Uint32Array(
      await this.submit({ target, rounds: allowed }, passes, CENSUS_WORDS * this.blocks),
    );
    const totals = new Float64Array(CENSUS_WORDS);
    words.forEach((word, at) => (totals[at % CENSUS_WORDS] += word));
    const [running, finished, unfinished, failed, behind, stepsLow, stepsHigh] = totals;
    this.checkAccountedFor(running + finished + unfinished + failed);
    return { running, finished, unfinished, failed, behind, steps: stepsLow + 2 ** 16 * stepsHigh };
  }

  async measure(statuses: readonly StatusName[]): Promise<BlockSums> {
    const { measured } = this.compiled.kernel;
    const mask = statuses.reduce((bits, name) => bits | (1 << Status[name]), 0);
    const passes = { measure: this.batch.rows, reduce: this.blocks * measured };
    const bytes = await this.submit({ statuses: mask }, passes, SUMS_WORDS * passes.reduce);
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

  private checkAccountedFor(rows: number): void {
    if (rows === this.batch.rows) return;
    throw new Error(
      `the device finished its work on only ${rows} of ${this.batch.rows} rows: ` +
        'its driver cut a loop short or dropped a dispatch',
    );
  }

  private bind(): void {
    const { kernel, device, pipelines } = this.compiled;
    const { rows, settings } = this.batch;
    const packed = packSettings(kernel, settings);
    const sums = this.blocks * Math.max(CENSUS_WORDS, SUMS_WORDS * kernel.measured);
    const buffers = this.store.take({
      dispatch: DISPATCH_WORDS,
      table: rows * rowWidth(kernel.columns),
      measurements: rows * kernel.measured,
      sums,
      settings: packed.length,
      readable: sums,
    });
    device.gpu.queue.writeBuffer(buffers.settings, 0, packed);
    const group = device.gpu.createBindGroup({
      layout: pipelines.start.getBindGroupLayout(0),
      entries: BOUND.map((name, binding) => ({ binding, resource: { buffer: buffers[name] } })),
    });
    this.bound = { group, buffers };
  }

  /** Runs each entry point over its number of invocations, and reads back the first `words` of the sums. */
  private async submit(
    { target = 0, rounds = 0, statuses = 0 },
    passes: Partial<Record<Entry, number>>,
    words: number,
  ): Promise<ArrayBuffer> {
    if (!this.bound) throw new Error('the table has not been started');
    const { group } = this.bound;
    const { dispatch, table, sums, readable } = this.bound.buffers;
    const { device, pipelines, kernel } = this.compiled;
    const { seed, point, first, rows } = this.batch;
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
    ];
    await device.checked(() => {
      device.gpu.queue.writeBuffer(dispatch, 0, Uint32Array.from(fields));
      const encoder = device.gpu.createCommandEncoder();
      // So that a dropped dispatch cannot leave the sums, or the statuses, of the one before.
      encoder.clearBuffer(sums);
      if (passes.start) encoder.clearBuffer(table, 0, 4 * rows);
      const pass = encoder.beginComputePass();
      pass.setBindGroup(0, group);
      for (const [entry, invocations] of Object.entries(passes)) {
        pass.setPipeline(pipelines[entry as Entry]);
        pass.dispatchWorkgroups(Math.ceil(invocations / WORKGROUP_ROWS));
      }
      pass.end();
      encoder.copyBufferToBuffer(sums, 0, readable, 0, 4 * words);
      device.gpu.queue.submit([encoder.finish()]);
    });
    return words > 0 ? device.read(readable, 4 * words) : new ArrayBuffer(0);
  }
}
