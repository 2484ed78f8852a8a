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

/** A cell is four numbers. The same cell of this many rows lies together. */
export const INTERLEAVED_ROWS = 16;

export const STACKED_ROWS = 8;

/** Roughly, on llvmpipe, whatever the model. */
export const WIDE_COMPILE_SECONDS = 3;

/** The 128 MiB that every device can bind. */
const MOST_CELLS = 2 ** 23;

export function cellsOf({ length = 1 }: Pick<Field, 'length'>): number {
  return Math.ceil(length / 4);
}

export function cellCount(fields: readonly Field[]): number {
  return sum(fields.map(cellsOf));
}

export function packedColumns(columns: readonly Field[]): Field[] {
  return columns.filter(({ packed }) => packed);
}

/** The first cell of each packed column, and then of each piece of scratch. */
export function cellAddresses(columns: readonly Field[], { scratch }: Stages): Record<string, number> {
  const fields = [...packedColumns(columns), ...scratch];
  return Object.fromEntries(fields.map(({ name }, n) => [name, cellCount(fields.slice(0, n))]));
}

/** Stacked stages reach past the last row, up to this many. */
export function paddedRows(rows: number): number {
  const unit = INTERLEAVED_ROWS * STACKED_ROWS;
  return unit * Math.ceil(rows / unit);
}

/** The most rows whose cells a device can hold. */
export function mostWideRows(columns: readonly Field[], { scratch }: Stages): number {
  const cells = cellCount([...packedColumns(columns), ...scratch]);
  return paddedRows(Math.floor(MOST_CELLS / cells) + 1) - paddedRows(1);
}
