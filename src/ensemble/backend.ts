import type { Field, StatusName } from './fields.js';
import type { Stages } from './stages.js';

/** Sums are taken over blocks of this many rows, so that they do not depend on how rows are batched. */
export const BLOCK_ROWS = 256;

/** The most steps that a row takes in one round. */
export const ROUND_STEPS = 64;

/** What the host supplies to the files of shaders/. See docs/shaders.md. */
export interface Shader {
  /** For each name, the file that `import NAME::…` reads: a path under shaders/, without the extension. */
  modules?: Record<string, string>;
  /** The same for code that depends on the job: its text. */
  generated?: Record<string, string>;
  /** A number is the u32 `constants::NAME`. A boolean is the condition `@if(NAME)`, which is false if left out. */
  constants?: Record<string, number | boolean>;
}

/**
 * One kind of work, as plain data that can be sent to a thread. Both halves do three things to a row: start it,
 * advance it by a round of steps, and measure it.
 */
export interface Kernel {
  /** The row's variables, after `LEADING_COLUMNS`. */
  columns: Field[];
  settings: Field[];
  /** How many numbers a measurement of one row gives. */
  measured: number;
  /** Roughly the arithmetic operations in a step, for sizing batches. */
  operations: number;
  /**
   * A round is one step, and every row ends it before any begins the next. A row may then read the columns of
   * rows that do not change them in that step.
   */
  lockstep?: boolean;
  /**
   * This many rows in a run, up to 4096, are one sample, as the leaves of a spawn tree are. Batches, counts and sums
   * then count samples, but for `steps` and `behind`. A sample's value is the sum of its rows', and its status is the
   * first of `STATUS_PRECEDENCE` that any of them has. `read`, `write` and `values` still have every row.
   */
  group?: number;
  /** Of wide rows, which a device starts, steps and measures by a list of dispatches. A round is one step. */
  stages?: Stages;
  /** Without `stages`, it must have the module `kernel`, with the functions `start_row`, `advance_row` and `measure_row`. */
  shader: Shader;
  reference: {
    /** A path under fallback/, without the extension. The module exports `createKernel`. */
    module: string;
    options: unknown;
  };
}

/** The samples in a block: a power of two, for which a block has about `BLOCK_ROWS` rows, or else one sample. */
export function blockSamples({ group = 1 }: Pick<Kernel, 'group'>): number {
  return Math.max(1, BLOCK_ROWS / 2 ** Math.ceil(Math.log2(group)));
}

/** A value for each of a kernel's settings. */
export type Settings = Record<string, number | number[]>;

/** Rows `first` to `first + rows - 1` of one sweep point. */
export interface Batch {
  seed: number;
  point: number;
  first: number;
  rows: number;
  settings: Settings;
  /** Read-only numbers that are too many for settings, or are indexed at run time. `datum(i)` in a shader. */
  data?: Float64Array;
}

/** For a batch's `data`, so that the reference need not copy them for its threads. */
export function sharedArray(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
}

/** How many rows have each status, after `Table.advance`. */
export interface TableProgress extends Record<StatusName, number> {
  /** Steps taken by all rows since they started. */
  steps: number;
  /** Running rows that have yet to reach the step that was asked for. */
  behind: number;
}

/** A batch as its table has it, with every row of each sample. */
export function inRows(batch: Batch, { group = 1 }: Kernel): Batch {
  return { ...batch, first: batch.first * group, rows: batch.rows * group };
}

/** What is summed for one measured number over one block. Sums are about `shift`, so that spreads do not cancel. */
export const Sum = { count: 0, shift: 1, deviations: 2, squares: 3, largest: 4 } as const;
export const SUM_FIELDS = 5;

/** The fields of `Sum`, for each measured number of each block. Flat, so that a long run leaves little garbage. */
export type BlockSums = Float64Array;

/** The rows of one batch, held by a backend. */
export interface Table {
  /** The share of the usual time that a dispatch may take. It is below 1 once a device has been lost. */
  readonly pace?: number;
  start(): Promise<void>;
  /** In place of `start`, or at any time after it: sets every cell, in the layout of `read`. */
  write(cells: Float64Array): Promise<void>;
  /** Every cell, column after column, with the leading columns first. They may be put into `spare`, of that length. */
  read(spare?: Float64Array): Promise<Float64Array>;
  /** Changes the settings for all later calls. */
  configure(settings: Settings): void;
  /** Moves each running row towards step `target`, by at most `rounds` rounds. */
  advance(target: number, rounds: number): Promise<TableProgress>;
  /** Measures the rows that have one of `statuses`. */
  measure(statuses: readonly StatusName[]): Promise<BlockSums>;
  /** Measures every row. Number k of row i is at k · rows + i. */
  values(): Promise<Float64Array>;
}

/** A kernel that is ready to run. */
export interface Program {
  /** The kernel's `blockSamples`. */
  blockRows: number;
  /** A batch size that keeps the backend busy, if it is measured every `stride` steps. */
  batchRows(stride?: number): number;
  /** The largest batch that it can hold. */
  maxRows: number;
  /** It takes over the memory of the backend's last table. */
  createTable(batch: Batch): Table;
}

export interface BackendInfo {
  kind: 'webgpu' | 'cpu';
  adapter: string;
  software: boolean;
  precision: 'f32' | 'f64';
}

/** How results name the f64 reference, and any other work that the host does in f64. */
export const REFERENCE_INFO: BackendInfo = {
  kind: 'cpu',
  adapter: 'f64 reference',
  software: true,
  precision: 'f64',
};

export interface Backend {
  readonly info: BackendInfo;
  /** About what it has run so far. */
  readonly warnings?: string[];
  compile(kernel: Kernel): Promise<Program>;
  close(): Promise<void>;
}
