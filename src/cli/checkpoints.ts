import { rmSync } from 'node:fs';
import type { Checkpoints, Snapshot } from '../ensemble/checkpoint.js';
import { messageOf } from '../errors.js';
import { checksumOf, isSaved, readSaved, writeSaved, type SavedRun } from '../formats/saved.js';

export const DEFAULT_CHECKPOINT_SECONDS = 10;

/** By default, saves are spread out so that they take no more than this share of the time. */
const SAVING_SHARE = 0.02;

/** Keeps a run's latest snapshot in one file. A save that fails leaves the one before, and does not stop the run. */
export class CheckpointFile implements Checkpoints {
  /** Whether the file holds the last snapshot that this run gave it. */
  isCurrent = false;
  hasSaved = false;
  private checksum: string | undefined;
  private due: number;
  private hasWarned = false;

  constructor(
    readonly path: string,
    readonly label: Omit<SavedRun, keyof Snapshot>,
    private initial: Snapshot | undefined,
    private readonly seconds?: number,
  ) {
    this.checksum = checksumOf(path);
    this.due = performance.now() + 1000 * (seconds ?? DEFAULT_CHECKPOINT_SECONDS);
  }

  /** A run that starts over, as after a lost device, finds what it saved last. */
  get resumed(): Snapshot | undefined {
    return this.hasSaved && !this.isTaken() ? readSaved(this.path, 'checkpoint') : this.initial;
  }

  /** Whether another run has saved to the same file since this one looked. */
  isTaken(): boolean {
    const checksum = checksumOf(this.path);
    return checksum !== undefined && checksum !== this.checksum;
  }

  isDue(): boolean {
    return performance.now() >= this.due;
  }

  save({ state, arrays }: Snapshot): Promise<void> {
    const began = performance.now();
    this.isCurrent = false;
    try {
      if (this.isTaken()) throw new Error(`another run is using ${this.path}`);
      this.checksum = writeSaved(this.path, 'checkpoint', { ...this.label, state, arrays });
      this.isCurrent = this.hasSaved = true;
      this.initial = undefined;
      this.hasWarned = false;
    } catch (error) {
      if (!this.hasWarned) console.error(`warning: the checkpoint was not saved: ${messageOf(error)}`);
      this.hasWarned = true;
    }
    const now = performance.now();
    const usual = Math.max(1000 * DEFAULT_CHECKPOINT_SECONDS, (now - began) / SAVING_SHARE);
    this.due = now + (this.seconds === undefined ? usual : 1000 * this.seconds);
    return Promise.resolve();
  }

  /** Returns whether there was a checkpoint. Other programs give their files the same name. */
  remove(): boolean {
    if (this.isTaken() || !isSaved(this.path, 'checkpoint')) return false;
    rmSync(this.path, { force: true });
    return true;
  }
}
