// A model of one coordinate from a user's table: x, and then a curve or the elements of a diabatic matrix.
import { InputError, located } from '../../errors.js';
import { columnUnit, namesUnitOf } from '../../formats/stated-units.js';
import { readTable, type NumberTable } from '../../formats/table.js';
import { checkLimit } from '../../limits.js';
import type { Model } from '../../models/model.js';
import { tabulatedModel } from '../../models/tabulated.js';
import { filePath } from '../keys/files.js';
import { givenUnit, unitKey } from '../keys/unit-keys.js';

interface TableKeys {
  file: string;
  mass: number;
  lengthUnit?: string;
  energyUnit?: string;
}

const LEAST_ROWS = 4;
const ELEMENT = /^[VH]_?(?:(\d)(\d)|(\d+)_(\d+))(?!\d)/i;

export const tableKeys = { file: filePath, lengthUnit: unitKey('length'), energyUnit: unitKey('energy') };

/** Two words, such as "Potential curve" or "Energy: eV", may pass for the names of two columns. */
function isTitle({ header = [], rows }: NumberTable, position: number): boolean {
  const heading = header[position];
  if (namesUnitOf('length', heading) || /^[xrqz](?!\p{L})/iu.test(heading)) return false;
  if (namesUnitOf('energy', heading) || /[:,;=]$/.test(header[0])) return true;
  if (/^(?:curve|scan|surface|table|data|profile|function|values|units?|a\.?u)\b/i.test(heading)) return true;
  const isSorted = (k: number): boolean =>
    [1, -1].some((sign) => rows.every((row, n) => n === 0 || sign * (row[k] - rows[n - 1][k]) > 0));
  return isSorted(0) && !isSorted(position);
}

/** A line about one column, such as "r: a.u." or "bond length (Å)", is no header for two. */
function withoutFalseHeader(table: NumberTable): NumberTable {
  const [first = '', second, third] = table.header ?? [];
  const isCut =
    /[:=]$|^(?:bond|potential|total)$/i.test(first) || /^(?:a\.?u\.?|length\b.*|distance\b.*)$/i.test(second);
  const hasUnit = (['length', 'energy'] as const).some((dimension) => namesUnitOf(dimension, first));
  const isEnergyFirst = /^(?:energy|[VE])\b/i.test(first) && /^(?:length|distance)/i.test(second);
  return third === undefined && isCut && !hasUnit && !isEnergyFirst ? { ...table, header: undefined } : table;
}

/** The table with x in its first column, if the header shows that it is in another. */
function withPositionFirst(table: NumberTable): NumberTable {
  const { header = [], rows } = table;
  const isEnergy = (heading: string): boolean =>
    !namesUnitOf('length', heading) &&
    (/^(?:[VHEU](?!\p{L})|[Ee]nergy|[Pp]otential)/u.test(heading) ||
      (namesUnitOf('energy', heading) && header.some((other) => namesUnitOf('length', other))));
  const others = [...header.keys()].filter((k) => !isEnergy(header[k]));
  if (others.length !== 1 || isTitle(table, others[0])) return table;
  const reordered = <T>(cells: T[]): T[] => [cells[others[0]], ...cells.toSpliced(others[0], 1)];
  return { ...table, header: reordered(header), rows: rows.map(reordered) };
}

/** Which element each column after the first is. Names may count from 0 or from 1. */
function elementsOf({ header, rows }: NumberTable): { i: number; j: number }[] {
  if (rows[0].length === 2) return [{ i: 0, j: 0 }];
  const names = header?.slice(1).map((name) => ELEMENT.exec(name)) ?? [null];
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
  const order = [...rows.keys()].sort((a, b) => rows[a][0] - rows[b][0]);
  const repeated = order.findIndex((row, n) => n > 0 && rows[row][0] === rows[order[n - 1]][0]);
  if (repeated >= 0)
    throw new InputError(`lines ${lines[order[repeated - 1]]} and ${lines[order[repeated]]} have the same x`);
  return order.map((row) => rows[row]);
}

export function readTableModel({ file, mass, lengthUnit, energyUnit }: TableKeys): Model {
  const table = withPositionFirst(
    withoutFalseHeader(readTable(file, { text: true, limit: "numbers in a model's table" })),
  );
  return located(file, () => {
    const [pairs, rows] = [elementsOf(table), sortedRows(table)];
    const lost = table.textColumns.find((heading) => ELEMENT.test(heading));
    if (lost) throw new InputError(`the column ${lost} holds text, not numbers`);
    const warnings = new Set<string>();
    const column = (k: number, dimension: 'length' | 'energy', given?: string): number[] => {
      const unit = columnUnit(
        { heading: table.header?.[k], notes: table.notes },
        { dimension, key: `model.${dimension}Unit`, given: givenUnit(given) },
        (text) => warnings.add(`${file}: ${text}`),
      );
      return rows.map((row) => unit * row[k]);
    };
    const knots = column(0, 'length', lengthUnit);
    const elements = pairs.map((pair, n) => ({ ...pair, values: column(n + 1, 'energy', energyUnit) }));
    const states = 1 + Math.max(...pairs.map(({ j }) => j));
    return tabulatedModel({ knots, states, elements, warnings: [...warnings] }, mass);
  });
}
