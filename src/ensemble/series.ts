import { checkLimit } from '../limits.js';
import type { BlockSums } from './backend.js';
import type { Moments } from './moments.js';

/** Moments frame by frame. A batch whose rows have all ended keeps its last values in every later frame. */
export class Series {
  constructor(
    /** The last values of the batches that have ended, which is where a frame that none of them reached begins. */
    readonly ended: Moments,
    readonly frames: Moments[] = [],
  ) {}

  extendTo(frames: number): void {
    checkLimit('numbers in the series', frames * this.ended.size);
    while (this.frames.length < frames) this.frames.push(this.ended.copy());
  }

  add(frame: number, blocks: BlockSums): void {
    this.extendTo(frame + 1);
    this.frames[frame].add(blocks);
  }

  /** Adds a batch's last values to `frame` and to all that follow it. */
  addLast(frame: number, blocks: BlockSums): void {
    this.extendTo(frame + 1);
    for (const moments of [...this.frames.slice(frame), this.ended]) moments.add(blocks);
  }

  merge(other: Series): void {
    this.extendTo(other.frames.length);
    this.frames.forEach((moments, frame) => moments.merge(other.frames[frame] ?? other.ended));
    this.ended.merge(other.ended);
  }
}
