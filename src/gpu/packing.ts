// Settings and cells, as the words that a device holds.
import type { Kernel, Settings } from '../ensemble/backend.js';
import { countColumns, layOut, rowWidth, type Field } from '../ensemble/fields.js';
import {
  cellCount,
  cellsOf,
  INTERLEAVED_ROWS,
  packedColumns,
  paddedRows,
  RUN_CELLS,
} from '../ensemble/stages.js';
import { settingVectors } from './shader.js';

const RUN_WORDS = 4 * RUN_CELLS;

interface Words {
  table: Uint32Array<ArrayBuffer>;
  /** The paired column, or the packed ones. */
  pairs: Float32Array<ArrayBuffer>;
}

export function packSettings(kernel: Kernel, settings: Settings): Uint32Array<ArrayBuffer> {
  const words = new Uint32Array(4 * settingVectors(kernel));
  const reals = new Float32Array(words.buffer);
  for (const { name, type, offset } of layOut(kernel.settings).fields) {
    (type === 'real' ? reals : words).set([settings[name]].flat(), offset);
  }
  return words;
}

export function cellWords(columns: readonly Field[], rows: number): Record<keyof Words, number> {
  const [paired, packed] = [columns.filter(({ paired }) => paired), packedColumns(columns)];
  return {
    table: rows * (rowWidth(columns) - layOut([...paired, ...packed]).width),
    pairs: rows * layOut(paired).width + 4 * cellCount(packed) * paddedRows(rows),
  };
}

/** Calls `visit` with each number's place among the words of `pairs`, and among the cells that follow the table's. */
function eachOutsideTable(
  columns: readonly Field[],
  rows: number,
  visit: (word: number, cell: number) => void,
): void {
  const paired = layOut(columns.filter(({ paired }) => paired)).width;
  for (let k = 0; k < paired; k++)
    for (let i = 0; i < rows; i++) visit(2 * ((k >> 1) * rows + i) + (k % 2), k * rows + i);
  const { fields } = layOut(packedColumns(columns));
  const width = cellCount(fields);
  let first = 0;
  for (const { offset, length = 1 } of fields) {
    for (let k = 0; k < length; k++) {
      const word = 4 * first + k;
      const [run, within] = [word - (word % RUN_WORDS), word % RUN_WORDS];
      for (let i = 0; i < rows; i++) {
        const lane = i % INTERLEAVED_ROWS;
        const at = 4 * width * (i - lane) + INTERLEAVED_ROWS * run + RUN_WORDS * lane + within;
        visit(at, (offset + k) * rows + i);
      }
    }
    first += cellsOf({ length });
  }
}

export function packCells(columns: readonly Field[], cells: Float64Array, rows: number): Words {
  const words = cellWords(columns, rows);
  const table = new Uint32Array(new Float32Array(cells.subarray(0, words.table)).buffer);
  for (const column of countColumns(columns))
    table.set(cells.subarray(column * rows, (column + 1) * rows), column * rows);
  const pairs = new Float32Array(words.pairs);
  eachOutsideTable(columns, rows, (word, cell) => (pairs[word] = cells[words.table + cell]));
  return { table, pairs };
}

export function unpackCells(
  columns: readonly Field[],
  { table, pairs }: Words,
  rows: number,
  cells: Float64Array = new Float64Array(rows * rowWidth(columns)),
): Float64Array {
  cells.set(new Float32Array(table.buffer));
  for (const column of countColumns(columns))
    cells.set(table.subarray(column * rows, (column + 1) * rows), column * rows);
  eachOutsideTable(columns, rows, (word, cell) => (cells[table.length + cell] = pairs[word]));
  return cells;
}
