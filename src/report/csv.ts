import { formatCsv } from '../formats/csv.js';
import { alignedComponents } from '../job/components.js';
import type { Point, Result } from '../job/result.js';

function header(points: readonly Point[], own: string[], names: string[]): string[] {
  return [...Object.keys(points[0].at), ...own, ...names.flatMap((name) => [name, `${name}_error`])];
}

/** A row for each sweep point: its counts, and the final value of each observable. */
export function finalCsv({ points }: Result): string {
  const { names, byPoint } = alignedComponents(points, () => true);
  return formatCsv([
    header(points, Object.keys(points[0].trajectories), names),
    ...points.map(({ at, trajectories }, n) => [
      ...Object.values({ ...at, ...trajectories }),
      ...byPoint[n].flatMap((one) => [one?.final.mean, one?.final.error]),
    ]),
  ]);
}

/** A row for each sweep point and frame. */
export function seriesCsv({ points }: Result): string {
  const { names, byPoint } = alignedComponents(points, ({ isSeries }) => isSeries);
  return formatCsv([
    header(points, ['time'], names),
    ...points.flatMap(({ at, time = [] }, n) =>
      time.map((now, frame) => [
        ...Object.values(at),
        now,
        ...byPoint[n].flatMap((one) => [one?.mean[frame], one?.error[frame]]),
      ]),
    ),
  ]);
}
