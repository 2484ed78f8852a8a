// The textures and buffers that the members of one potential take turns in.
import { TEXEL_BYTES, TextureUsage, Usage, type Device } from '../../gpu/device.js';
import { range } from '../../numerics/numbers.js';
import { layoutOf, tiledTexels, type Matrix } from './layout.js';
import type { Member } from './model.js';

/** One less than compatibility mode allows. See `Workspace.texture`. */
export const MOST_TEXELS = 4095;

/** The size of `Chunk` in shaders/ani/chunk.wgsl. */
const CHUNK_BYTES = 32;

export class Workspace {
  readonly positions: GPUTexture;
  /** The descriptors, and then each hidden layer's values. The way back overwrites them with derivatives. */
  readonly values: GPUTexture[];
  /** For each layer. */
  readonly slopes: GPUTexture[];
  readonly energies: GPUTexture;
  readonly byBond: GPUTexture;
  readonly chunk: GPUBuffer;
  readonly finished: GPUBuffer;
  readonly results: GPUBuffer;
  /** The results, and then the count of finished invocations. */
  readonly readable: GPUBuffer;
  private readonly owned: (GPUTexture | GPUBuffer)[] = [];

  constructor(
    readonly device: Device,
    members: readonly Member[],
    rows: number,
  ) {
    const networks = members.flatMap(({ networks, kinds }) =>
      networks.filter((_, kind) => kinds.includes(kind)),
    );
    const table = (numbers: number[]): GPUTexture =>
      this.texture(tiledTexels(Math.max(...numbers)), rows, TextureUsage.write);
    const depth = Math.max(...networks.map(({ length }) => length));
    const widths = range(depth).map((l) => networks.map((layers) => layers.at(l)?.outputs ?? 1));
    const descriptors = members.map((member) => layoutOf(member).inputs.length);
    this.positions = this.texture(1, rows, TextureUsage.copyDestination);
    this.values = [descriptors, ...widths.slice(0, -1)].map(table);
    this.slopes = widths.map(table);
    this.energies = table([1]);
    this.byBond = this.texture(members[0].kinds.length, rows, TextureUsage.write);
    this.chunk = this.buffer(CHUNK_BYTES, Usage.uniform | Usage.copyDestination);
    this.finished = this.buffer(4, Usage.storage | Usage.copySource | Usage.copyDestination);
    this.results = this.buffer(rows * TEXEL_BYTES, Usage.storage | Usage.copySource);
    this.readable = this.buffer((rows + 1) * TEXEL_BYTES, Usage.mapRead | Usage.copyDestination);
  }

  weights(matrix: Matrix): GPUTexture {
    const texture = this.texture(matrix.width, matrix.height, TextureUsage.copyDestination);
    this.write(texture, matrix);
    return texture;
  }

  words(values: number[], usage: number): GPUBuffer {
    const buffer = this.buffer(TEXEL_BYTES * Math.ceil(values.length / 4), usage | Usage.copyDestination);
    this.device.gpu.queue.writeBuffer(buffer, 0, Uint32Array.from(values));
    return buffer;
  }

  write(texture: GPUTexture, { width, height, values }: Matrix): void {
    this.device.gpu.queue.writeTexture({ texture }, values, { bytesPerRow: width * TEXEL_BYTES }, [
      width,
      height,
    ]);
  }

  destroy(): void {
    for (const resource of this.owned) resource.destroy();
  }

  private texture(width: number, height: number, usage: number): GPUTexture {
    // llvmpipe compiles a shader again for a texture whose side is a power of two.
    const size = [width, height].map((side) => Math.max(3, side | 1));
    const texture = this.device.gpu.createTexture({
      size,
      format: 'rgba32float',
      usage: usage | TextureUsage.read,
    });
    this.owned.push(texture);
    return texture;
  }

  private buffer(size: number, usage: number): GPUBuffer {
    const buffer = this.device.gpu.createBuffer({ size, usage });
    this.owned.push(buffer);
    return buffer;
  }
}
