/** A column of the table, or a setting that all rows share. Its WGSL name is the same in snake_case. */
export interface Field {
  name: string;
  /** A real is f32 on a device and f64 in the reference. A count is a 32-bit unsigned integer in both. */
  type: 'real' | 'count';
  /** Absent for a single number. */
  length?: number;
  /** A column that is too long for registers. A shader goes to the table for it, at `NAME_COLUMN`. */
  stored?: boolean;
  /** A stored column of reals that a shader reads two at a time, from `pairs`. A table may have one, as its last. */
  paired?: boolean;
  /** A column of reals of a wide row, which a shader reads four at a time. Such columns come last. */
  packed?: boolean;
  /** What f32 has rounded off another column. The reference has no use for it, and hands it on as 0. */
  remainder?: boolean;
}

export interface PlacedField extends Field {
  offset: number;
}

/** Fields one after another. `width` is the count of numbers in all. */
export function layOut<F extends Field>(
  fields: readonly F[],
): { fields: (F & PlacedField)[]; width: number } {
  let width = 0;
  const placed = fields.map((field) => {
    const offset = width;
    width += field.length ?? 1;
    return { ...field, offset };
  });
  return { fields: placed, width };
}

export function real(name: string, length?: number): Field {
  return { name, type: 'real', length };
}

/** The column that holds what f32 has rounded off the column `name`. */
export function remainder(name: string, length?: number): Field {
  return { ...real(`${name}Remainder`, length), remainder: true };
}

export function packed(field: Field): Field {
  return { ...field, packed: true };
}

export function count(name: string, length?: number): Field {
  return { name, type: 'count', length };
}

/** No status is 0, so that a buffer which no kernel wrote cannot pass for a result. */
export const Status = { running: 1, finished: 2, unfinished: 3, failed: 4 } as const;

export type StatusName = keyof typeof Status;

/** Which status a sample has, when its rows differ. */
export const STATUS_PRECEDENCE = [Status.failed, Status.running, Status.unfinished, Status.finished] as const;

/** Every table begins with these. */
export const LEADING_COLUMNS: readonly Field[] = [count('status'), count('step')];

export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** Of a table with these columns of its own. */
export function tableLayout(columns: readonly Field[]): { fields: PlacedField[]; width: number } {
  return layOut([...LEADING_COLUMNS, ...columns]);
}

/** The count of numbers in a row. */
export function rowWidth(columns: readonly Field[]): number {
  return tableLayout(columns).width;
}

/** The numbers of the columns that hold counts, the leading ones included. */
export function countColumns(columns: readonly Field[]): number[] {
  return tableLayout(columns)
    .fields.filter(({ type }) => type === 'count')
    .flatMap(({ offset, length = 1 }) => Array.from({ length }, (_, k) => offset + k));
}

/** The largest step in the cells of a table. */
export function furthestStep(cells: Float64Array, rows: number): number {
  return cells.subarray(rows, 2 * rows).reduce((a, b) => Math.max(a, b), 0);
}
