import { DataTexture } from './data.js';
import { Usage, type Device } from './device.js';

/** In the order of the bindings of shaders/ensemble, then the arguments of stages, and the buffer that sums are read from. */
const USAGES = {
  dispatch: Usage.uniform | Usage.copyDestination,
  table: Usage.storage | Usage.copySource | Usage.copyDestination,
  measurements: Usage.storage | Usage.copySource | Usage.copyDestination,
  sums: Usage.storage | Usage.copySource | Usage.copyDestination,
  settings: Usage.uniform | Usage.copyDestination,
  pairs: Usage.storage | Usage.copySource | Usage.copyDestination,
  stages: Usage.uniform | Usage.copyDestination,
  readable: Usage.mapRead | Usage.copyDestination,
};

type Name = keyof typeof USAGES;

export type Buffers = Record<Name, GPUBuffer>;

export const BOUND: readonly Name[] = ['dispatch', 'table', 'measurements', 'sums', 'settings', 'pairs'];

/** Buffers that pass from one batch to the next. New ones for each would fragment a software driver's heap. */
export class BufferStore {
  private readonly buffers: Partial<Buffers> = {};

  readonly data: DataTexture;

  constructor(private readonly device: Device) {
    this.data = new DataTexture(device);
  }

  /** Buffers of at least these sizes, in words. */
  take(words: Partial<Record<Name, number>>): Buffers {
    for (const name of Object.keys(words) as Name[]) {
      const size = 4 * (words[name] ?? 0);
      if ((this.buffers[name]?.size ?? -1) >= size) continue;
      this.buffers[name]?.destroy();
      this.buffers[name] = this.device.gpu.createBuffer({ size, usage: USAGES[name] });
    }
    return this.buffers as Buffers;
  }

  destroy(): void {
    for (const buffer of Object.values(this.buffers)) buffer.destroy();
    this.data.destroy();
  }
}
