import { REFERENCE_INFO } from '../../../fallback/backend.js';
import { recordingWarnings } from '../../dynamics/recorder.js';
import { withConvergence } from '../ensembles/convergence.js';
import type { Ledger, Source } from '../ensembles/ledger.js';
import { concludePoint, isPlanned, type PointOutcome } from '../ensembles/point.js';
import type { ResolvedJob } from './resolve.js';
import { describePoint, RESULT_FORMAT, type Result } from '../result.js';

export function mixtureWarnings(sources: readonly Source[]): string[] {
  if (sources.length < 2) return [];
  const names = sources.map(({ backend, release }) => `${backend.adapter} under hopswarm ${release}`);
  return [
    `parts of this result were computed on ${names.join(' and on ')}, so no single run repeats its last digits.`,
  ];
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
  const warnings = outcomes.flatMap((outcome, n) => {
    const place = describePoint(points[n].at);
    return outcome.warnings.map((text) => (place ? `at ${place}: ${text}` : text));
  });
  const steps = entries.reduce((sum, { standing }) => sum + (standing?.sums.tally.steps ?? 0), 0);
  return {
    format: RESULT_FORMAT,
    job,
    backend,
    timing: { setupSeconds: run.setupSeconds, steppingSeconds, steps },
    warnings: [...run.warnings, ...mixtureWarnings(sources), ...warnings],
    points: outcomes.map(({ point }) => point),
  };
}
