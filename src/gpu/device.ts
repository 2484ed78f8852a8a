import { DeviceLostError } from '../ensemble/retry.js';
import { messageOf } from '../errors.js';
import { sum } from '../numerics/numbers.js';
import type { Adapter } from './adapters.js';

/** The WebGPU constants that we use. Dawn offers them only as globals, which a library should not install. */
export const Usage = { mapRead: 1, copySource: 4, copyDestination: 8, uniform: 64, storage: 128 } as const;
export const TextureUsage = { copyDestination: 2, read: 4, write: 8 } as const;
export const COMPUTE_STAGE = 4;
const MAP_FOR_READING = 1;

/** Of the format rgba32float. */
export const TEXEL_BYTES = 16;

const ERROR_FILTERS: GPUErrorFilter[] = ['validation', 'out-of-memory', 'internal'];

const LOSS_NOTICE_MILLISECONDS = 100;

/** The usual cause of a lost device is a watchdog, so each new one is given shorter dispatches. */
const PACE_AFTER_LOSS = 1 / 4;
const SLOWEST_PACE = 1 / 64;

/** A WebGPU device whose faults are exceptions. Left alone, it would answer them with buffers of zeros. */
export class Device {
  /** Why the device was lost, once it has been. */
  lost: string | undefined;

  constructor(
    readonly gpu: GPUDevice,
    /** As `Table.pace`. */
    readonly pace: number,
  ) {
    void gpu.lost.then(({ reason, message }) => (this.lost = message || reason));
  }

  /** Runs `work`, which must be synchronous so that the scopes of concurrent runs cannot interleave. */
  async checked<T>(work: () => T): Promise<T> {
    for (const filter of ERROR_FILTERS) this.gpu.pushErrorScope(filter);
    let result: T;
    let scopes: Promise<(GPUError | null)[]>;
    try {
      result = work();
    } finally {
      scopes = Promise.all(ERROR_FILTERS.map(() => this.gpu.popErrorScope()));
    }
    const error = (await this.unlessLost(scopes)).find((error) => error !== null);
    if (error) throw new Error(`WebGPU reported an error: ${error.message.trim()}`);
    return result;
  }

  /** Copies the start of a buffer that was made for reading, in pieces of these sizes in bytes. A piece goes into its `spare`, if that fits. */
  async read(
    buffer: GPUBuffer,
    sizes: readonly number[],
    spare: readonly ArrayBuffer[] = [],
  ): Promise<ArrayBuffer[]> {
    const bytes = sum(sizes);
    await this.unlessLost(buffer.mapAsync(MAP_FOR_READING, 0, bytes));
    const mapped = buffer.getMappedRange(0, bytes);
    let at = 0;
    const pieces = sizes.map((size, n) => {
      const piece = spare[n]?.byteLength === size ? spare[n] : new ArrayBuffer(size);
      new Uint8Array(piece).set(new Uint8Array(mapped, at, size));
      at += size;
      return piece;
    });
    buffer.unmap();
    return pieces;
  }

  private async unlessLost<T>(pending: Promise<T>): Promise<T> {
    const [outcome] = await Promise.allSettled([pending]);
    // A call can fail a moment before the loss that caused it is announced.
    if (outcome.status === 'rejected')
      await new Promise((resolve) => setTimeout(resolve, LOSS_NOTICE_MILLISECONDS));
    if (this.lost !== undefined) throw new DeviceLostError(this.lost);
    if (outcome.status === 'rejected')
      throw new Error(`the WebGPU device failed: ${messageOf(outcome.reason)}`);
    return outcome.value;
  }
}

const devices = new Map<Adapter, Promise<Device>>();

/** One device for each adapter, kept for the process so that later runs find their kernels compiled. */
export async function sharedDevice(adapter: Adapter): Promise<Device> {
  const known = devices.get(adapter);
  const opened = (async (): Promise<Device> => {
    const device = await known?.catch(() => undefined);
    if (device && device.lost === undefined) return device;
    const pace = device ? Math.max(SLOWEST_PACE, device.pace * PACE_AFTER_LOSS) : 1;
    return new Device(await adapter.requestDevice(), pace);
  })();
  devices.set(adapter, opened);
  return opened;
}
