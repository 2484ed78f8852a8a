import type { BlockSums } from './backend.js';

/** The mean and spread of each measured number, gathered block by block in f64. */
export class Moments {
  count = 0;
  readonly largest: Float64Array;
  private readonly sum: Float64Array;
  private readonly squaredDeviations: Float64Array;

  constructor(readonly size: number) {
    this.largest = new Float64Array(size).fill(-Infinity);
    this.sum = new Float64Array(size);
    this.squaredDeviations = new Float64Array(size);
  }

  /** The pairwise update of Chan, Golub and LeVeque, Am. Stat. 37, 242 (1983). */
  add(blocks: readonly (readonly BlockSums[])[]): void {
    for (const block of blocks) {
      const { count } = block[0];
      if (count === 0) continue;
      const weight = (this.count * count) / (this.count + count);
      block.forEach(({ shift, sum, sumOfSquares, largest }, k) => {
        const between = this.count === 0 ? 0 : shift + sum / count - this.mean(k);
        this.squaredDeviations[k] += Math.max(0, sumOfSquares - (sum * sum) / count) + weight * between ** 2;
        // Sums of whole numbers stay exact.
        this.sum[k] += count * shift + sum;
        this.largest[k] = Math.max(this.largest[k], largest);
      });
      this.count += count;
    }
  }

  /** NaN without rows. */
  mean(k: number): number {
    return this.sum[k] / this.count;
  }

  /** The standard error of the mean. NaN with fewer than two rows. */
  error(k: number): number {
    return this.count < 2 ? NaN : Math.sqrt(this.squaredDeviations[k] / (this.count - 1) / this.count);
  }

  copy(): Moments {
    const copy = new Moments(this.size);
    copy.count = this.count;
    copy.largest.set(this.largest);
    copy.sum.set(this.sum);
    copy.squaredDeviations.set(this.squaredDeviations);
    return copy;
  }
}
