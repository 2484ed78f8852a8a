import type { BackendInfo } from '../ensemble/backend.js';
import type { Checkpoints, Snapshot } from '../ensemble/checkpoint.js';
import type { Shard } from '../ensemble/shard.js';
import type { OutputFiles } from '../formats/folder.js';
import type { BackendName } from './backends.js';

export interface Progress {
  /** An estimate of the share of the work that is done. It never falls, and ends at 1. */
  fraction: number;
  /** Trajectories that have ended, or steps of the walkers, over all sweep points. */
  done: number;
  /** A guess that is revised, in a run to a precision. */
  total: number;
  /** What `done` and `total` count, unless it is trajectories. */
  unit?: string;
}

/** How a job is to be run. None of it changes the result beyond rounding. */
export interface RunContext {
  backend: BackendName;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  threads?: number;
  batchSize?: number;
  /** An existing folder for the files that are written as the run goes. Without it, there are none. */
  folder?: string;
  checkpoints?: Checkpoints;
}

/** What result.json holds for any task, in atomic units. See docs/results.md. */
export interface TaskResult<Job extends { task?: string } = { task?: string }, Point = unknown> {
  format: number;
  /** Resolved, with every default: running it again repeats the result. */
  job: Job;
  backend: BackendInfo;
  /** `steps` counts the steps of live rows only. */
  timing: { setupSeconds: number; steppingSeconds: number; steps: number };
  warnings: string[];
  /** One for each sweep point, or one in all without a sweep. */
  points: Point[];
}

/** A job that has been checked in full. */
export interface PreparedJob<Result extends TaskResult = TaskResult> {
  job: Result['job'];
  /** Paths into the job, such as `trajectories`, that a resumed run may change. `run` checks their values. */
  extensible?: readonly string[];
  run(context: RunContext): Promise<Result>;
  /** Absent if the job can only run whole. */
  sharding?: {
    /** About splitting the job this many ways. */
    warnings(shards: number): string[];
    run(shard: Shard, context: RunContext): Promise<{ snapshot: Snapshot; warnings: string[] }>;
    /** Takes the snapshot of every shard, in order. The one that it returns is that of an unsharded run. */
    merge(shards: Iterable<Snapshot>): { result: Result; snapshot: Snapshot };
  };
}

/** What a task's task.ts exports. The paths of `document` count from `folder`. */
export interface Task {
  prepare(document: Record<string, unknown>, folder: string): PreparedJob | Promise<PreparedJob>;
}

/** What a task's presenter.ts exports. */
export interface Presenter<Result extends TaskResult = TaskResult> {
  /** For the terminal. */
  summary(result: Result): string;
  /** The data files beside result.json. */
  files(result: Result): OutputFiles | Promise<OutputFiles>;
  /** report.html. What imports the plotting library is to be loaded only when this is called. */
  page(result: Result): Promise<string>;
}

export type RunOnBackend = <Result extends TaskResult>(
  backend: 'webgpu' | 'cpu',
  prepared: PreparedJob<Result>,
) => Promise<Result>;

export interface BackendComparison {
  /** What `hopswarm verify --json` prints. */
  verification: { differences: { agrees: boolean }[]; webgpu: TaskResult; cpu: TaskResult };
  /** For the terminal. */
  text: string;
}

/** What a task's verify.ts exports. `context` is for any work that both runs share. */
export interface Verifier {
  compareBackends(
    document: unknown,
    folder: string,
    context: RunContext,
    runOn: RunOnBackend,
  ): Promise<BackendComparison>;
}

/** A report on the files of other programs. */
export interface ExternalReport {
  /** For the terminal. */
  summary: string;
  warnings: string[];
  files: Record<string, string>;
  /** Where the files go without --out. */
  folder: string;
}
