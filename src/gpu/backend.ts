import { availableParallelism } from 'node:os';
import {
  BLOCK_ROWS,
  blockSamples,
  ROUND_STEPS,
  type Backend,
  type BackendInfo,
  type Kernel,
  type Program,
} from '../ensemble/backend.js';
import { MOST_WORDS } from '../ensemble/workload.js';
import { rowWidth } from '../ensemble/fields.js';
import { mostWideRows } from '../ensemble/stages.js';
import { messageOf } from '../errors.js';
import type { Adapter, Survey } from './adapters.js';
import { BufferStore } from './buffers.js';
import { sharedDevice, type Device } from './device.js';
import { pipelines } from './pipelines.js';
import { compileRowWork } from './row-work.js';
import { sumsShader } from './shader.js';
import { GpuTable, SUM_ENTRIES, type CompiledKernel } from './table.js';

/** By adapter: the largest batch worth having, and the arithmetic that a round of a whole batch may take. */
const BATCHES = {
  hardware: { rows: 2 ** 20, operations: 1e10 },
  // An odd number of blocks, so that the columns do not all fall into the same cache sets.
  llvmpipe: { rows: 81 * BLOCK_ROWS, operations: 1e9 },
  software: { rows: 2 ** 14, operations: 2e8 },
};

/** On llvmpipe, a dispatch should take rows this many steps while they are in the cache, and keep each core this busy. */
const CACHED = { steps: 512, operations: 8e8 };

/** For each core of llvmpipe: wide rows enough to outweigh the cost of a step's dispatches. */
const WIDE = { rows: 128, mostRows: 2048, operations: 1.5e8 };

/** Runs kernels as WGSL compute shaders. */
export class GpuBackend implements Backend {
  readonly info: BackendInfo;
  private readonly store: BufferStore;

  private constructor(
    private readonly adapter: Adapter,
    private readonly device: Device,
  ) {
    this.store = new BufferStore(device);
    this.info = {
      kind: 'webgpu',
      adapter: adapter.name,
      software: adapter.kind !== 'hardware',
      precision: 'f32',
    };
  }

  static async open(adapter: Adapter): Promise<GpuBackend> {
    return new GpuBackend(adapter, await sharedDevice(adapter));
  }

  async compile(kernel: Kernel): Promise<Program> {
    const { device } = this;
    const compiled: CompiledKernel = {
      device,
      kernel,
      rows: await compileRowWork(device, kernel),
      sums: await pipelines(device, sumsShader(), SUM_ENTRIES),
    };
    const { group = 1, columns, measured, stages } = kernel;
    const inTable = MOST_WORDS / Math.max(rowWidth(columns), measured);
    return {
      blockRows: blockSamples(kernel),
      batchRows: (stride) => this.batchRows(kernel, stride) / group,
      maxRows:
        Math.min(BATCHES.hardware.rows, inTable, stages ? mostWideRows(columns, stages) : Infinity) / group,
      createTable: (batch) => new GpuTable(compiled, batch, this.store),
    };
  }

  private batchRows({ operations, stages }: Kernel, stride = Infinity): number {
    const { kind } = this.adapter;
    const limits = BATCHES[kind];
    const round = operations * (stages ? 1 : ROUND_STEPS);
    const most = Math.min(limits.rows, (this.device.pace * limits.operations) / round);
    if (kind !== 'llvmpipe') return most;
    if (stages)
      return availableParallelism() * Math.max(WIDE.rows, Math.min(WIDE.mostRows, WIDE.operations / round));
    const steps = Math.min(stride, CACHED.steps);
    return Math.min(most, (availableParallelism() * CACHED.operations) / (operations * steps));
  }

  /** The device is shared, and stays open for later runs. */
  close(): Promise<void> {
    return Promise.resolve(this.store.destroy());
  }
}

/** Opens the adapter that a survey chose, or says why that cannot be done. */
export async function openChosen({
  chosen,
  problem,
}: Survey): Promise<{ backend?: GpuBackend; problem?: string }> {
  if (!chosen) return { problem };
  try {
    return { backend: await GpuBackend.open(chosen) };
  } catch (error) {
    return { problem: `${chosen.name} gave no device: ${messageOf(error)}` };
  }
}
