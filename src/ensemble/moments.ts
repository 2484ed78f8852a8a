import { Sum, SUM_FIELDS, type BlockSums } from './backend.js';

/** The mean and spread of each measured number, gathered block by block in f64. */
export class Moments {
  count = 0;
  readonly largest: Float64Array;
  private readonly sum: Float64Array;
  /** From the mean, summed over the rows. More rows never lower it. */
  readonly squaredDeviations: Float64Array;

  constructor(readonly size: number) {
    this.largest = new Float64Array(size).fill(-Infinity);
    this.sum = new Float64Array(size);
    this.squaredDeviations = new Float64Array(size);
  }

  /** The pairwise update of Chan, Golub and LeVeque, Am. Stat. 37, 242 (1983). */
  add(blocks: BlockSums): void {
    for (let at = 0; at < blocks.length;) {
      const count = blocks[at + Sum.count];
      const weight = (this.count * count) / (this.count + count);
      for (let k = 0; k < this.size; k++, at += SUM_FIELDS) {
        if (count === 0) continue;
        const shift = blocks[at + Sum.shift];
        const deviations = blocks[at + Sum.deviations];
        const within = Math.max(0, blocks[at + Sum.squares] - deviations ** 2 / count);
        const between = this.count === 0 ? 0 : shift + deviations / count - this.mean(k);
        this.squaredDeviations[k] += within + weight * between ** 2;
        // Sums of whole numbers stay exact.
        this.sum[k] += count * shift + deviations;
        this.largest[k] = Math.max(this.largest[k], blocks[at + Sum.largest]);
      }
      this.count += count;
    }
  }

  /** Takes in the rows of `other`, by the same update. */
  merge(other: Moments): void {
    if (other.count === 0) return;
    const weight = (this.count * other.count) / (this.count + other.count);
    for (let k = 0; k < this.size; k++) {
      const between = this.count === 0 ? 0 : other.mean(k) - this.mean(k);
      this.squaredDeviations[k] += other.squaredDeviations[k] + weight * between ** 2;
      this.sum[k] += other.sum[k];
      this.largest[k] = Math.max(this.largest[k], other.largest[k]);
    }
    this.count += other.count;
  }

  /** NaN without rows. */
  mean(k: number): number {
    return this.sum[k] / this.count;
  }

  /** The standard error of the mean. NaN with fewer than two rows. */
  error(k: number): number {
    return this.count < 2 ? NaN : Math.sqrt(this.squaredDeviations[k] / (this.count - 1) / this.count);
  }

  /** The standard deviation over the rows, with their count as its divisor. */
  spread(k: number): number {
    return Math.sqrt(this.squaredDeviations[k] / this.count);
  }

  copy(): Moments {
    const copy = new Moments(this.size);
    copy.count = this.count;
    copy.largest.set(this.largest);
    copy.sum.set(this.sum);
    copy.squaredDeviations.set(this.squaredDeviations);
    return copy;
  }

  /** The length of `pack`, for this many measured numbers. */
  static packedLength(size: number): number {
    return 1 + 3 * size;
  }

  /** Writes the count, and then the sum, squared deviations and largest value of each number. */
  pack(into: Float64Array): void {
    into[0] = this.count;
    for (let k = 0; k < this.size; k++)
      into.set([this.sum[k], this.squaredDeviations[k], this.largest[k]], 1 + 3 * k);
  }

  /** Number k was number `places[k]` when it was packed. One that has no place was 0 in every row. */
  static unpack(packed: Float64Array, places: readonly (number | undefined)[]): Moments {
    const moments = new Moments(places.length);
    moments.count = packed[0];
    places.forEach((place, k) => {
      if (place === undefined) return;
      [moments.sum[k], moments.squaredDeviations[k], moments.largest[k]] = packed.subarray(1 + 3 * place);
    });
    return moments;
  }
}
