// A kernel's read-only numbers. They live in a texture, which llvmpipe reads for all its lanes at once.
import { TEXEL_BYTES, TextureUsage, type Device } from './device.js';

/** The widest texture that compatibility mode allows. */
export const DATA_TEXELS = 4096;

/** One texture that passes from batch to batch, and grows as needed. */
export class DataTexture {
  private texture?: GPUTexture;

  constructor(private readonly device: Device) {}

  write(data: ArrayLike<number>): GPUTextureView {
    const { gpu } = this.device;
    const lines = Math.ceil(data.length / (4 * DATA_TEXELS));
    if (!this.texture || this.texture.height < lines) {
      this.destroy();
      this.texture = gpu.createTexture({
        // llvmpipe would compile a shader again for a height that is a power of two.
        size: [DATA_TEXELS, Math.max(3, lines | 1)],
        format: 'rgba32float',
        usage: TextureUsage.read | TextureUsage.copyDestination,
      });
    }
    if (lines > 0) {
      const words = new Float32Array(4 * DATA_TEXELS * lines);
      words.set(data);
      const layout = { bytesPerRow: DATA_TEXELS * TEXEL_BYTES };
      gpu.queue.writeTexture({ texture: this.texture }, words, layout, [DATA_TEXELS, lines]);
    }
    return this.texture.createView();
  }

  destroy(): void {
    this.texture?.destroy();
  }
}
