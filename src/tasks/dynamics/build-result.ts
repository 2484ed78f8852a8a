// The result of a job, from the sums of its points.
import type { BackendInfo } from '../../ensemble/backend.js';
import { endedRows } from '../../ensemble/sums.js';
import { withConvergence } from '../../job/ensembles/convergence.js';
import type { FinishedEnsembles } from '../../job/ensembles/job.js';
import { isPlanned, type PointOutcome, type SweepPoint } from '../../job/ensembles/point.js';
import type { PointState } from '../../job/ensembles/state.js';
import { RESULT_FORMAT, warningsAt } from '../../job/result.js';
import { estimates } from './estimates.js';
import type { Plan } from './plan.js';
import { recordingWarnings } from './recorder.js';
import type { ResolvedJob } from './resolve.js';
import type { Point, Result } from './result.js';
import { spinEntry } from './state-names.js';
import { warningsOf } from './warnings.js';

function buildPoint(
  given: SweepPoint<Plan>,
  { ensemble, recorded, solved, plan: saved }: PointState<Point>,
  n: number,
  backend: BackendInfo,
): PointOutcome<Point> {
  if (solved) return solved;
  if (!ensemble || !isPlanned(given)) throw new Error(`sweep point ${n} has not been run`);
  const plan: Plan = { ...given.plan, ...saved };
  const { molecule } = plan.system.model;
  const { sums } = ensemble;
  const { finished, unfinished, failed } = sums.counts;
  const point: Point = {
    at: given.at,
    trajectories: { started: endedRows(sums.counts), finished, unfinished, failed },
    ...estimates(plan, sums),
    ...(molecule && { molecule }),
    ...spinEntry(plan.system.model),
  };
  const outcome = withConvergence({ point, warnings: warningsOf(plan, sums, backend) }, plan, sums);
  return {
    point: { ...outcome.point, ...recorded?.point },
    warnings: [...outcome.warnings, ...recordingWarnings(recorded?.point.recorded)],
  };
}

export function buildResult({ job, points }: ResolvedJob, finished: FinishedEnsembles<Point>): Result {
  const { backend, timing, warnings } = finished;
  const outcomes = points.map((point, n) => buildPoint(point, finished.points[n], n, backend));
  return {
    format: RESULT_FORMAT,
    job,
    backend,
    timing,
    warnings: [...warnings, ...outcomes.flatMap((outcome, n) => warningsAt(points[n].at, outcome.warnings))],
    points: outcomes.map(({ point }) => point),
  };
}
