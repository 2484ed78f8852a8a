// Wide rows stay in storage, and each piece of work on them is a dispatch of its own. See docs/wide-rows.md.
import { sum } from '../numerics/numbers.js';
import type { Field } from './fields.js';

export interface Stage {
  /** A path under shaders/, without the extension. The file has the function `run_stage(part: u32)`. */
  module: string;
  /** Beside the kernel's. Stages that differ in these are compiled apart, and those that differ only in arguments are not. */
  constants?: Record<string, number | boolean>;
  /** The functions of the module `arguments`: the addresses of packed columns or scratch, counts, and reals. */
  addresses?: Record<string, string>;
  counts?: Record<string, number>;
  reals?: Record<string, number>;
  /** Invocations for each row. 1 by default. */
  parts?: number;
  /** An invocation works on `STACKED_ROWS` rows, and only in their scratch. */
  isStacked?: boolean;
  /** A column of counts. Rows in which it is 0 at the first of a run of such stages are left out. */
  only?: string;
}

export interface Stages {
  /** Memory of a row that no step hands on to the next. It starts as zeros. */
  scratch: Field[];
  start: Stage[];
  step: Stage[];
  /** The measured numbers start as zeros. */
  measure: Stage[];
}

/**
 * A cell is four numbers, and a run of cells is a line of a processor's cache. The same run of this many rows lies
 * together. llvmpipe goes through the rows one by one, and can then wait for all their lines at once.
 */
export const INTERLEAVED_ROWS = 16;
export const RUN_CELLS = 4;

export const STACKED_ROWS = 8;

/** Roughly, on llvmpipe, whatever the model. */
export const WIDE_COMPILE_SECONDS = 3;

/** The 128 MiB that every device can bind. */
const MOST_CELLS = 2 ** 23;

export function cellsOf({ length = 1 }: Pick<Field, 'length'>): number {
  return Math.ceil(length / 4);
}

export function inWholeRuns(cells: number): number {
  return RUN_CELLS * Math.ceil(cells / RUN_CELLS);
}

/** Of a row's packed columns, or of its scratch. */
export function cellCount(fields: readonly Field[]): number {
  return inWholeRuns(sum(fields.map(cellsOf)));
}

export function packedColumns(columns: readonly Field[]): Field[] {
  return columns.filter(({ packed }) => packed);
}

/** The first cell of each packed column, and then of each piece of scratch. */
export function cellAddresses(columns: readonly Field[], { scratch }: Stages): Record<string, number> {
  const placed = (fields: Field[], first: number): [string, number][] =>
    fields.map(({ name }, n) => [name, first + sum(fields.slice(0, n).map(cellsOf))]);
  const packed = packedColumns(columns);
  return Object.fromEntries([...placed(packed, 0), ...placed(scratch, cellCount(packed))]);
}

/** Stacked stages reach past the last row, up to this many. */
export function paddedRows(rows: number): number {
  const unit = INTERLEAVED_ROWS * STACKED_ROWS;
  return unit * Math.ceil(rows / unit);
}

/** The most rows whose cells a device can hold. */
export function mostWideRows(columns: readonly Field[], { scratch }: Stages): number {
  const cells = cellCount(packedColumns(columns)) + cellCount(scratch);
  return paddedRows(Math.floor(MOST_CELLS / cells) + 1) - paddedRows(1);
}
