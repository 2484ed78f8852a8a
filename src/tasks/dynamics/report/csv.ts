import { formatCsv } from '../../../formats/csv.js';
import { alignedComponents, componentsOf, type Component } from '../components.js';
import type { Point, Result } from '../result.js';

type Cell = number | undefined;

/** The wanted components as columns: each has its mean, its error and, if it is an energy, its spread. */
function columnsOf(
  points: readonly Point[],
  wanted: (component: Component) => boolean,
): { header: string[]; cells: (point: number, frame?: number) => Cell[] } {
  const { names, byPoint } = alignedComponents(points, wanted);
  const keys = names.map((_, k) =>
    byPoint.some((own) => own[k]?.spread)
      ? (['mean', 'error', 'spread'] as const)
      : (['mean', 'error'] as const),
  );
  return {
    header: names.flatMap((name, k) => keys[k].map((key) => (key === 'mean' ? name : `${name}_${key}`))),
    cells: (point, frame) =>
      byPoint[point].flatMap((one, k) =>
        keys[k].map((key) => (frame === undefined ? one?.final[key] : one?.[key]?.[frame])),
      ),
  };
}

/** A row for each sweep point: its counts, and the final value of each observable. */
export function finalCsv({ points }: Result): string {
  const { header, cells } = columnsOf(points, () => true);
  return formatCsv([
    [...Object.keys({ ...points[0].at, ...points[0].trajectories }), ...header],
    ...points.map(({ at, trajectories }, n) => [...Object.values({ ...at, ...trajectories }), ...cells(n)]),
  ]);
}

/** A row for each sweep point and frame. */
export function seriesCsv({ points }: Result): string {
  const { header, cells } = columnsOf(points, ({ isSeries }) => isSeries);
  return formatCsv([
    [...Object.keys(points[0].at), 'time', ...header],
    ...points.flatMap(({ at, time = [] }, n) =>
      time.map((now, frame) => [...Object.values(at), now, ...cells(n, frame)]),
    ),
  ]);
}

/** A row for each sweep point, histogram, frame and bin. */
export function histogramCsv({ points }: Result): string | undefined {
  const rows = points.flatMap((point) => {
    const bins = componentsOf(point).filter(({ edges }) => edges);
    return [...new Set(bins.map(({ quantity }) => quantity))].flatMap((name) =>
      (point.time ?? [undefined]).flatMap((now, frame) =>
        bins
          .filter(({ quantity }) => quantity === name)
          .map(({ edges = [], mean, error }) => [
            ...Object.values(point.at),
            name,
            now,
            ...edges,
            mean[frame],
            error[frame],
          ]),
      ),
    );
  });
  const header = [...Object.keys(points[0].at), 'histogram', 'time', 'from', 'to', 'share', 'share_error'];
  return rows.length > 0 ? formatCsv([header, ...rows]) : undefined;
}
