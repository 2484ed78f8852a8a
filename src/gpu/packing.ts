// Settings and cells, as the words that a device holds.
import type { Kernel, Settings } from '../ensemble/backend.js';
import { countColumns, layOut, rowWidth, type Field } from '../ensemble/fields.js';
import { settingVectors } from './shader.js';

interface Words {
  table: Uint32Array<ArrayBuffer>;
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
  const paired = layOut(columns.filter(({ paired }) => paired)).width;
  return { table: rows * (rowWidth(columns) - paired), pairs: rows * paired };
}

/** Which of the paired column's cells the word `at` holds. */
function pairedCell(at: number, rows: number): number {
  const pair = Math.floor(at / 2);
  return (2 * Math.floor(pair / rows) + (at % 2)) * rows + (pair % rows);
}

export function packCells(columns: readonly Field[], cells: Float64Array, rows: number): Words {
  const words = cellWords(columns, rows);
  const table = new Uint32Array(new Float32Array(cells.subarray(0, words.table)).buffer);
  for (const column of countColumns(columns))
    table.set(cells.subarray(column * rows, (column + 1) * rows), column * rows);
  const pairs = new Float32Array(words.pairs).map((_, at) => cells[words.table + pairedCell(at, rows)]);
  return { table, pairs };
}

export function unpackCells(
  columns: readonly Field[],
  { table, pairs }: Words,
  rows: number,
  cells: Float64Array = new Float64Array(table.length + pairs.length),
): Float64Array {
  cells.set(new Float32Array(table.buffer));
  for (const column of countColumns(columns))
    cells.set(table.subarray(column * rows, (column + 1) * rows), column * rows);
  pairs.forEach((value, at) => (cells[table.length + pairedCell(at, rows)] = value));
  return cells;
}
