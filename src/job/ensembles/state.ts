// All that a job has computed so far. It is what a checkpoint or a shard holds, and what a result is made of.
import type { Snapshot } from '../../ensemble/checkpoint.js';
import { mergeEnsembleStates, type EnsembleState } from '../../ensemble/state.js';
import { restoreEnsembleState, storeEnsembleState, type StoredEnsembleState } from '../../ensemble/stored.js';
import { recordSource, type ResultSource } from '../sources.js';
import { isPlanned, type EnsemblePlan, type PointOutcome, type SweepPoint } from './point.js';

export interface PointState<Point = unknown> {
  ensemble?: EnsembleState;
  /** The rows that are wanted in full, and the size of the ensemble that they were chosen from. */
  recorded?: { rows: number; point: Partial<Point> };
  solved?: PointOutcome<Point>;
  /** What is known only once the starts are drawn. A merge does not draw them. */
  plan?: Pick<EnsemblePlan, 'warnings' | 'listed'>;
}

export interface JobState<Point = unknown> {
  /** One for each sweep point. */
  points: PointState<Point>[];
  /** The latest is last. */
  sources: ResultSource[];
  steppingSeconds: number;
  /** The backends', which are about rows that a resumed run or a merge does not step again. */
  warnings?: string[];
}

/** With the keys of docs/formats.md. */
interface StoredJobState<Point> extends Omit<JobState, 'points'> {
  entries: (Omit<PointState<Point>, 'ensemble'> & { standing?: StoredEnsembleState })[];
}

export const FAILURES_SHOWN = 3;

export function emptyJobState<Point>(points: readonly SweepPoint[]): JobState<Point> {
  return { points: points.map(() => ({})), sources: [], steppingSeconds: 0 };
}

/** Of the warnings about failed trajectories, only the first few are kept. */
export function addWarnings(state: JobState, warnings: readonly string[] = []): void {
  let failures = 0;
  const all = [...new Set([...(state.warnings ?? []), ...warnings])];
  state.warnings = all.filter((text) => !/^trajectory \d+ failed/.test(text) || failures++ < FAILURES_SHOWN);
}

export function storeJobState(
  { points: states, ...shared }: JobState,
  points: readonly SweepPoint[],
): Snapshot {
  const arrays: Snapshot['arrays'] = {};
  const entries = states.map(({ ensemble, ...rest }, n) => {
    const point = points[n];
    return ensemble && isPlanned(point)
      ? { ...rest, standing: storeEnsembleState(ensemble, point.plan, arrays, `${n}/`) }
      : rest;
  });
  return { state: { entries, ...shared } satisfies StoredJobState<unknown>, arrays };
}

/** A point whose sums lack a quantity that is not optional is left empty, and `isComplete` is then false. */
export function restoreJobState<Point>(
  { state: stored, arrays }: Snapshot,
  points: readonly SweepPoint[],
  optionalMeasurements: readonly string[] = [],
): { state: JobState<Point>; isComplete: boolean } {
  const { entries, ...shared } = stored as StoredJobState<Point>;
  const states = entries.map(({ standing, ...rest }, n): PointState<Point> | undefined => {
    const point = points[n];
    if (!standing || !isPlanned(point)) return rest;
    const ensemble = restoreEnsembleState(standing, point.plan, arrays, `${n}/`, optionalMeasurements);
    return ensemble && { ...rest, ensemble };
  });
  return {
    state: { points: states.map((state) => state ?? {}), ...shared },
    isComplete: !states.includes(undefined),
  };
}

/** Adds the work of a shard. */
export function mergeJobStates<Point>(into: JobState<Point>, shard: JobState<Point>): void {
  shard.points.forEach((point, n) => {
    const { ensemble } = into.points[n];
    if (ensemble && point.ensemble) mergeEnsembleStates(ensemble, point.ensemble);
    into.points[n] = { ...into.points[n], ...point, ensemble: ensemble ?? point.ensemble };
  });
  for (const { backend, release } of shard.sources) recordSource(into, backend, release);
  addWarnings(into, shard.warnings);
  into.steppingSeconds += shard.steppingSeconds;
}
