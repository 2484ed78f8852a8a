// The files of the trajectories that were recorded in full.
import { formatCsv } from '../../../formats/csv.js';
import type { OutputFiles } from '../../../formats/folder.js';
import { hdf5Bytes, type Group } from '../../../formats/hdf5.js';
import { componentName, indicesOf } from '../components.js';
import type { Nested } from '../estimates.js';
import type { HopEvent, RecordedTrajectory } from '../recorder.js';
import type { Point, Result } from '../result.js';

const SERIES = [
  'time',
  'position',
  'momentum',
  'kineticEnergy',
  'potentialEnergy',
  'energies',
  'amplitudes',
  'activeState',
  'weight',
] as const;
const EVENT_KEYS: readonly (keyof HopEvent)[] = ['time', 'from', 'to', 'accepted', 'gap'];

type Row = Record<string, string | number | undefined>;

function flat(values: Nested): number[] {
  return Array.isArray(values) ? values.flatMap(flat) : [values];
}

function shapeOf(values: Nested): number[] {
  return Array.isArray(values) ? [values.length, ...shapeOf(values[0])] : [];
}

function seriesOf(trajectory: RecordedTrajectory): [string, Nested[]][] {
  return SERIES.flatMap((key) => (trajectory[key] ? [[key, trajectory[key]]] : []));
}

function frameRows(trajectory: RecordedTrajectory): Row[] {
  const series = seriesOf(trajectory);
  const names = series.flatMap(([key, [first]]) =>
    indicesOf(first).map((index) => componentName(key, index, key === 'amplitudes')),
  );
  return trajectory.time.map((_, frame) => {
    const values = series.flatMap(([, frames]) => flat(frames[frame]));
    return Object.fromEntries(names.map((name, k) => [name, values[k]]));
  });
}

function eventRows({ events = [] }: RecordedTrajectory): Row[] {
  return events.map((event) => ({ ...event, accepted: Number(event.accepted) }));
}

/** Methods record different things, so the columns are those that any row has, or else `usual`. */
function table(
  points: readonly Point[],
  rowsOf: (trajectory: RecordedTrajectory) => Row[],
  usual: readonly string[],
): string {
  const groups = points.flatMap(({ at, recorded = [] }) =>
    recorded.map((one) => ({
      place: { ...at, trajectory: one.trajectory, ...('leaf' in one && { leaf: one.leaf }) },
      rows: rowsOf(one),
    })),
  );
  const header = [
    ...new Set([
      ...groups.flatMap(({ place }) => Object.keys(place)),
      ...usual,
      ...groups.flatMap(({ rows }) => Object.keys(rows[0] ?? {})),
    ]),
  ];
  const lines = groups.flatMap(({ place, rows }) =>
    rows.map((row) => header.map((key) => row[key] ?? (place as Row)[key])),
  );
  return formatCsv([header, ...lines]);
}

/** Of its group in trajectories.h5, and of its own files. */
export function trajectoryName({ trajectory, leaf }: RecordedTrajectory): `trajectory_${string}` {
  return `trajectory_${trajectory}${leaf === undefined ? '' : `_leaf_${leaf}`}`;
}

function addTrajectory(parent: Group, trajectory: RecordedTrajectory): void {
  const { status, events } = trajectory;
  const group = parent.create_group(trajectoryName(trajectory));
  group.create_attribute('status', status);
  for (const [name, frames] of seriesOf(trajectory))
    group.create_dataset({ name, data: Float64Array.from(flat(frames)), shape: shapeOf(frames) });
  if (!events) return;
  const hops = group.create_group('events');
  for (const name of EVENT_KEYS)
    hops.create_dataset({
      name,
      data: Float64Array.from(events, (event) => Number(event[name])),
      shape: [events.length],
    });
}

export async function recordedFiles({ points }: Result): Promise<OutputFiles> {
  const recorded = points.flatMap((point) => point.recorded ?? []);
  if (recorded.length === 0) return {};
  return {
    'trajectories.csv': table(points, frameRows, []),
    ...(recorded.some(({ events }) => events) && { 'events.csv': table(points, eventRows, EVENT_KEYS) }),
    'trajectories.h5': await hdf5Bytes((root) => {
      root.create_attribute('units', 'atomic');
      points.forEach((point, n) => {
        const group = root.create_group(`point_${n}`);
        for (const [path, value] of Object.entries(point.at))
          group.create_attribute(
            path,
            typeof value === 'number' ? value : String(value),
            null,
            typeof value === 'number' ? '<d' : null,
          );
        for (const trajectory of point.recorded ?? []) addTrajectory(group, trajectory);
      });
    }),
  };
}
