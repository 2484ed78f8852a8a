import { alignedComponents, type Component } from '../job/components.js';
import type { Point, Result } from '../job/result.js';

type Cell = string | number | undefined;

function field(cell: Cell): string {
  if (typeof cell !== 'string') return Number.isFinite(cell) ? String(cell) : '';
  // A spreadsheet would run text that starts like a formula.
  const text = cell.replace(/^[=+\-@\t\r]/, "'$&");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function formatCsv(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(field).join(',')}\n`).join('');
}

function header(points: readonly Point[], own: string[], names: string[]): string[] {
  return [...Object.keys(points[0].at), ...own, ...names.flatMap((name) => [name, `${name}_error`])];
}

function cells(components: (Component | undefined)[], frame: number): Cell[] {
  return components.flatMap((component) => [component?.mean.at(frame), component?.error.at(frame)]);
}

/** A row for each sweep point: its counts, and the last value of each observable. */
export function finalCsv({ points }: Result): string {
  const { names, byPoint } = alignedComponents(points, () => true);
  return formatCsv([
    header(points, Object.keys(points[0].trajectories), names),
    ...points.map(({ at, trajectories }, n) => [
      ...Object.values({ ...at, ...trajectories }),
      ...cells(byPoint[n], -1),
    ]),
  ]);
}

/** A row for each sweep point and frame. */
export function seriesCsv({ points }: Result): string {
  const { names, byPoint } = alignedComponents(points, ({ isSeries }) => isSeries);
  return formatCsv([
    header(points, ['time'], names),
    ...points.flatMap(({ at, time = [] }, n) =>
      time.map((now, frame) => [...Object.values(at), now, ...cells(byPoint[n], frame)]),
    ),
  ]);
}
