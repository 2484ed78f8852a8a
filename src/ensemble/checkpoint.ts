/** All that a run needs to go on from where it was. */
export interface Snapshot {
  /** Plain JSON, but that NaN and infinities are kept. */
  state: unknown;
  /** Kept bit for bit. */
  arrays: Record<string, Float64Array>;
}

/** Where a run keeps its snapshots. */
export interface Checkpoints {
  /** What an earlier run of the same job left, if this one resumes it. */
  readonly resumed?: Snapshot;
  /** Whether it is time to save. A run also saves when it is aborted, and when it ends. */
  isDue(): boolean;
  save(snapshot: Snapshot): Promise<void>;
}
