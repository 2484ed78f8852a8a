import { REFERENCE_INFO } from '../../ensemble/backend.js';
import { estimates } from './estimates.js';
import type { Plan } from './plan.js';
import { recordingWarnings } from './recorder.js';
import { warningsOf } from './warnings.js';
import type { BackendInfo } from '../../ensemble/backend.js';
import type { EnsembleSums } from '../../ensemble/sums.js';
import { withConvergence } from '../../job/ensembles/convergence.js';
import type { Ledger } from '../../job/ensembles/state.js';
import { mixedSourceWarnings } from '../../job/sources.js';
import { isPlanned, type PlannedPoint, type PointOutcome } from '../../job/ensembles/point.js';
import type { ResolvedJob } from './resolve.js';
import { RESULT_FORMAT, warningsAt } from '../../job/result.js';
import type { Result } from './result.js';

function concludePoint(
  { at, plan }: PlannedPoint<Plan>,
  sums: EnsembleSums,
  backend: BackendInfo,
): PointOutcome {
  const { finished, unfinished, failed } = sums.counts;
  const trajectories = { started: finished + unfinished + failed, finished, unfinished, failed };
  return {
    point: { at, trajectories, ...estimates(plan, sums), ...(plan.molecule && { molecule: plan.molecule }) },
    warnings: warningsOf(plan, sums, backend),
  };
}

/** The result of a job whose ledger is complete, whether one run filled it or many. */
export function concludeJob(
  { job, points }: ResolvedJob,
  { entries, sources, steppingSeconds }: Ledger,
  run: { setupSeconds: number; warnings: string[] },
): Result {
  const backend = sources.at(-1)?.backend ?? REFERENCE_INFO;
  const outcomes = points.map((point, n): PointOutcome => {
    const { standing, recorded, solved } = entries[n];
    if (solved) return solved;
    if (!standing || !isPlanned(point)) throw new Error(`sweep point ${n} has not been run`);
    const outcome = withConvergence(concludePoint(point, standing.sums, backend), point.plan, standing.sums);
    return {
      point: { ...outcome.point, ...recorded?.point },
      warnings: [...outcome.warnings, ...recordingWarnings(recorded?.point.recorded)],
    };
  });
  const warnings = outcomes.flatMap((outcome, n) => warningsAt(points[n].at, outcome.warnings));
  const steps = entries.reduce((sum, { standing }) => sum + (standing?.sums.counts.steps ?? 0), 0);
  return {
    format: RESULT_FORMAT,
    job,
    backend,
    timing: { setupSeconds: run.setupSeconds, steppingSeconds, steps },
    warnings: [...run.warnings, ...mixedSourceWarnings(sources), ...warnings],
    points: outcomes.map(({ point }) => point),
  };
}
