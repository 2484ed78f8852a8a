// A model of one coordinate from a user's table: x, and then a curve or the elements of a diabatic matrix.
import { InputError, located } from '../../errors.js';
import { readTable, type NumberTable } from '../../formats/table.js';
import { checkLimit } from '../../limits.js';
import type { Model } from '../../models/model.js';
import { tabulatedModel } from '../../models/tabulated.js';
import { columnUnit, unitKey, type ColumnDimension } from './column-units.js';
import { filePath } from '../keys/files.js';

interface TableKeys {
  file: string;
  mass: number;
  lengthUnit?: string;
  energyUnit?: string;
}

const LEAST_ROWS = 4;
/** A shader finds a row by an f32 index, of which 2²⁴ are exact, and a cell becomes four numbers. */
const MOST_CELLS = 2 ** 22;

export const tableKeys = { file: filePath, lengthUnit: unitKey('length'), energyUnit: unitKey('energy') };

/** The table with x in its first column, if the header shows that it is in another. */
function withPositionFirst(table: NumberTable): NumberTable {
  const { header = [], rows } = table;
  const others = [...header.keys()].filter(
    (k) => !/^(?:[VHEU](?!\p{L})|[Ee]nergy|[Pp]otential)/u.test(header[k]),
  );
  if (others.length !== 1) return table;
  const reordered = <T>(cells: T[]): T[] => [cells[others[0]], ...cells.toSpliced(others[0], 1)];
  return { ...table, header: reordered(header), rows: rows.map(reordered) };
}

/** Which element each column after the first is. Names may count from 0 or from 1. */
function elementsOf({ header, rows }: NumberTable): { i: number; j: number }[] {
  if (rows[0].length === 2) return [{ i: 0, j: 0 }];
  const names = header?.slice(1).map((name) => /^[VH]_?(?:(\d)(\d)|(\d+)_(\d+))(?!\d)/i.exec(name)) ?? [null];
  if (names.length === 0 || names.includes(null))
    throw new InputError(
      'it needs two columns, x and V, or a header that names the elements of a diabatic matrix, as in x, V00, V11, V01',
    );
  const pairs = names.map((match) =>
    match!
      .slice(1)
      .filter(Boolean)
      .map(Number)
      .sort((a, b) => a - b),
  );
  const first = pairs.some(([i]) => i === 0) ? 0 : 1;
  const last = Math.max(...pairs.flat());
  checkLimit('states', last + 1 - first);
  const keys = pairs.map(String);
  const repeated = keys.findIndex((key, n) => keys.indexOf(key) < n);
  if (repeated >= 0)
    throw new InputError(`${header![repeated + 1]} repeats an element. Give each coupling once.`);
  for (let i = first; i <= last; i++) {
    if (!keys.includes(`${i},${i}`))
      throw new InputError(`it has no column for the diagonal element V${i}${i > 9 ? '_' : ''}${i}`);
  }
  return pairs.map(([i, j]) => ({ i: i - first, j: j - first }));
}

function sortedRows({ rows, lines }: NumberTable): number[][] {
  if (rows.length < LEAST_ROWS)
    throw new InputError(`a spline needs ${LEAST_ROWS} rows, and it has ${rows.length}`);
  if (rows.length * rows[0].length > MOST_CELLS)
    throw new InputError(`it has more than ${MOST_CELLS} numbers`);
  const order = [...rows.keys()].sort((a, b) => rows[a][0] - rows[b][0]);
  const repeated = order.findIndex((row, n) => n > 0 && rows[row][0] === rows[order[n - 1]][0]);
  if (repeated >= 0)
    throw new InputError(`lines ${lines[order[repeated - 1]]} and ${lines[order[repeated]]} have the same x`);
  return order.map((row) => rows[row]);
}

export function readTableModel({ file, mass, lengthUnit, energyUnit }: TableKeys): Model {
  const table = withPositionFirst(readTable(file));
  return located(file, () => {
    const [pairs, rows] = [elementsOf(table), sortedRows(table)];
    const warnings: string[] = [];
    const column = (k: number, dimension: ColumnDimension, given?: string): number[] => {
      const unit = columnUnit(table.header?.[k] ?? '', dimension, given, (text) =>
        warnings.push(`${file}: ${text}`),
      );
      return rows.map((row) => unit * row[k]);
    };
    const knots = column(0, 'length', lengthUnit);
    const elements = pairs.map((pair, n) => ({ ...pair, values: column(n + 1, 'energy', energyUnit) }));
    const states = 1 + Math.max(...pairs.map(({ j }) => j));
    return tabulatedModel({ knots, states, elements, warnings }, mass);
  });
}
