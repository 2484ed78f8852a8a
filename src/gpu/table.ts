import {
  BLOCK_ROWS,
  type Batch,
  type BlockSums,
  type Census,
  type Kernel,
  type Settings,
  type Table,
} from '../ensemble/backend.js';
import { layOut, rowWidth, Status, type StatusName } from '../ensemble/fields.js';
import { Usage, type Device } from './device.js';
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
const SUMS_WORDS = 6;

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
  private readonly buffers: GPUBuffer[] = [];
  private bound?: { group: GPUBindGroup; dispatch: GPUBuffer; sums: GPUBuffer; readable: GPUBuffer };

  constructor(
    private readonly compiled: CompiledKernel,
    private readonly batch: Batch,
  ) {
    this.blocks = Math.ceil(batch.rows / BLOCK_ROWS);
  }

  async start(): Promise<void> {
    await this.compiled.device.checked(() => this.allocate());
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

  async measure(statuses: readonly StatusName[]): Promise<BlockSums[][]> {
    const { measured } = this.compiled.kernel;
    const mask = statuses.reduce((bits, name) => bits | (1 << Status[name]), 0);
    const passes = { measure: this.batch.rows, reduce: this.blocks * measured };
    const bytes = await this.submit({ statuses: mask }, passes, SUMS_WORDS * passes.reduce);
    const [words, reals] = [new Uint32Array(bytes), new Float32Array(bytes)];
    let seen = 0;
    const blocks = Array.from({ length: this.blocks }, (_, block) =>
      Array.from({ length: measured }, (_, k): BlockSums => {
        const at = SUMS_WORDS * (block * measured + k);
        seen += words[at];
        const [shift, sum, sumOfSquares, largest] = reals.subarray(at + 2, at + SUMS_WORDS);
        return { count: words[at + 1], shift, sum, sumOfSquares, largest };
      }),
    );
    this.checkAccountedFor(seen / measured);
    return blocks;
  }

  release(): void {
    for (const buffer of this.buffers) buffer.destroy();
  }

  private checkAccountedFor(rows: number): void {
    if (rows === this.batch.rows) return;
    throw new Error(
      `the device finished its work on only ${rows} of ${this.batch.rows} rows: ` +
        'its driver cut a loop short or dropped a dispatch',
    );
  }

  private allocate(): void {
    const { kernel, device, pipelines } = this.compiled;
    const { rows, settings } = this.batch;
    const create = (words: number, usage: number): GPUBuffer => {
      const buffer = device.gpu.createBuffer({ size: 4 * words, usage });
      this.buffers.push(buffer);
      return buffer;
    };
    const packed = packSettings(kernel, settings);
    const sumWords = this.blocks * Math.max(CENSUS_WORDS, SUMS_WORDS * kernel.measured);
    const bindings = [
      create(DISPATCH_WORDS, Usage.uniform | Usage.copyDestination),
      create(rows * rowWidth(kernel.columns), Usage.storage),
      create(rows * kernel.measured, Usage.storage),
      create(sumWords, Usage.storage | Usage.copySource | Usage.copyDestination),
      create(packed.length, Usage.uniform | Usage.copyDestination),
    ];
    device.gpu.queue.writeBuffer(bindings[4], 0, packed);
    const group = device.gpu.createBindGroup({
      layout: pipelines.start.getBindGroupLayout(0),
      entries: bindings.map((buffer, binding) => ({ binding, resource: { buffer } })),
    });
    const readable = create(sumWords, Usage.mapRead | Usage.copyDestination);
    this.bound = { group, dispatch: bindings[0], sums: bindings[3], readable };
  }

  /** Runs each entry point over its number of invocations, and reads back the first `words` of the sums. */
  private async submit(
    { target = 0, rounds = 0, statuses = 0 },
    passes: Partial<Record<Entry, number>>,
    words: number,
  ): Promise<ArrayBuffer> {
    if (!this.bound) throw new Error('the table has not been started');
    const { group, dispatch, sums, readable } = this.bound;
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
      // So that a dropped dispatch cannot leave the sums of the one before.
      encoder.clearBuffer(sums);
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
