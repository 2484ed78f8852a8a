// All that a job has computed so far. It is what a checkpoint or a shard holds, and what a result is made of.
import { DIAGNOSTICS } from '../../tasks/dynamics/observables.js';
import { blockSamples, type Kernel } from '../../ensemble/backend.js';
import type { Snapshot } from '../../ensemble/checkpoint.js';
import type { EnsembleState } from '../../ensemble/run.js';
import { restoreEnsembleState, storeEnsembleState, type StoredEnsembleState } from '../../ensemble/stored.js';
import { copySums, emptySums, endedRows, mergeSums } from '../../ensemble/sums.js';
import { InputError } from '../../errors.js';
import { isPlanned, type PointOutcome } from './point.js';
import type { Point } from '../../tasks/dynamics/result.js';
import { recordSource, type ResultSource } from '../sources.js';
import type { EnsemblePlan, Work } from './job.js';

export interface Entry<S = EnsembleState> {
  standing?: S;
  /** The rows that are wanted in full, and the size of the ensemble that they were chosen from. */
  recorded?: { rows: number; point: Partial<Point> };
  solved?: PointOutcome;
  /** What is known only once the starts are drawn. A merge does not draw them. */
  plan?: Pick<EnsemblePlan, 'warnings' | 'listed'>;
}

export interface Ledger<S = EnsembleState> {
  /** One for each sweep point. */
  entries: Entry<S>[];
  /** The latest is last. */
  sources: ResultSource[];
  steppingSeconds: number;
  /** The backends', which are about rows that a resumed run or a merge does not step again. */
  warnings?: string[];
}

export const FAILURES_SHOWN = 3;

type Points = Work['points'];

export function emptyLedger(points: Points): Ledger {
  return { entries: points.map(() => ({})), sources: [], steppingSeconds: 0 };
}

/** The first few failures stand for all. */
export function noteWarnings(ledger: Ledger, warnings: readonly string[] = []): void {
  let failures = 0;
  const all = [...new Set([...(ledger.warnings ?? []), ...warnings])];
  ledger.warnings = all.filter((text) => !/^trajectory \d+ failed/.test(text) || failures++ < FAILURES_SHOWN);
}

export function snapshotOf(ledger: Ledger, points: Points): Snapshot {
  const arrays: Snapshot['arrays'] = {};
  const entries = ledger.entries.map(({ standing, ...rest }, n): Entry<StoredEnsembleState> => {
    const point = points[n];
    return standing && isPlanned(point)
      ? { ...rest, standing: storeEnsembleState(standing, point.plan, arrays, `${n}/`) }
      : rest;
  });
  return { state: { ...ledger, entries }, arrays };
}

/** `onLoss` is called for each point whose sums lack something that this release measures. Its entry is left empty. */
export function ledgerFrom({ state, arrays }: Snapshot, points: Points, onLoss: () => void): Ledger {
  const stored = state as Ledger<StoredEnsembleState>;
  const entries = stored.entries.map(({ standing, ...rest }, n): Entry => {
    const point = points[n];
    if (!standing || !isPlanned(point)) return rest;
    const restored = restoreEnsembleState(standing, point.plan, arrays, `${n}/`, DIAGNOSTICS);
    if (!restored) onLoss();
    return restored ? { ...rest, standing: restored } : {};
  });
  return { ...stored, entries };
}

/** Readies a saved standing for an ensemble that may now have as many as `rows`. */
export function resize(standing: EnsembleState, rows: number, kernel: Kernel): void {
  const blockRows = blockSamples(kernel);
  const done = endedRows(standing.sums.counts);
  if (done > rows) {
    throw new InputError(
      `trajectories: the checkpoint already has ${done}, and the job asks for at most ${rows}. An ensemble can only grow.`,
    );
  }
  // A short block is summed again in full, so that the result is that of one run.
  if (done < rows && done % blockRows > 0) {
    standing.sums = standing.wholeBlocks ?? emptySums(kernel.measured);
    standing.wholeBlocks = undefined;
  }
  if (standing.flight && standing.flight.rows % blockRows > 0 && done + standing.flight.rows !== rows)
    standing.flight = undefined;
}

function mergeStandings(into: EnsembleState, other: EnsembleState): void {
  if (into.wholeBlocks || other.wholeBlocks) {
    into.wholeBlocks ??= copySums(into.sums);
    mergeSums(into.wholeBlocks, other.wholeBlocks ?? other.sums);
  }
  mergeSums(into.sums, other.sums);
}

/** Adds the work of a shard. */
export function mergeLedgers(into: Ledger, shard: Ledger): void {
  shard.entries.forEach((entry, n) => {
    const { standing } = into.entries[n];
    if (standing && entry.standing) mergeStandings(standing, entry.standing);
    into.entries[n] = { ...into.entries[n], ...entry, standing: standing ?? entry.standing };
  });
  for (const { backend, release } of shard.sources) recordSource(into, backend, release);
  noteWarnings(into, shard.warnings);
  into.steppingSeconds += shard.steppingSeconds;
}
