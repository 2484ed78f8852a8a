// Running a sweep point to a precision.
import { hasNoFinalValue, rowsLacking } from '../../ensemble/precision.js';
import { mostRows, type EnsembleSize } from '../../ensemble/size.js';
import { endedRows, type EnsembleSums } from '../../ensemble/sums.js';
import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { Convergence, EnsemblePlan, EnsemblePoint, PointOutcome } from './point.js';

/** In a warning. A histogram may have thousands of bins. */
const MOST_NAMED = 8;

/** Where all trajectories are the same, one has every precision. */
export function ensembleSizeOf({ trajectories, deterministic }: EnsemblePlan): EnsembleSize {
  return deterministic && typeof trajectories !== 'number' ? 1 : trajectories;
}

export function checkEnsembleSize({
  trajectories,
  probabilities,
  kernel: { group = 1 },
}: EnsemblePlan): void {
  const most = Math.floor(LIMITS.trajectories / group);
  if (mostRows(trajectories) > most) {
    throw new InputError(
      `too many trajectories: ${mostRows(trajectories)}; with ${group} rows to each, the limit is ${most}. ` +
        `Lower trajectories${typeof trajectories === 'number' ? '' : '.max'}.`,
    );
  }
  if (typeof trajectories === 'number' || probabilities.length > 0) return;
  throw new InputError(
    'trajectories.error applies to probabilities, and the job observes none. Observe scattering or a population, ' +
      'or give a count of trajectories.',
  );
}

function probabilityName({ layout }: EnsemblePlan, at: number): string {
  const { name, offset } = layout.findLast((field) => field.offset <= at) ?? layout[0];
  return `${name}_${at - offset}`;
}

/** Adds to a point whether it reached its precision, if it had one. */
export function withConvergence<Point extends EnsemblePoint>(
  outcome: PointOutcome<Point>,
  plan: EnsemblePlan,
  sums: EnsembleSums,
): PointOutcome<Point> {
  const { trajectories: size, probabilities, deterministic } = plan;
  if (typeof size === 'number') return outcome;
  const unconverged = probabilities
    .filter((one) => (deterministic ? hasNoFinalValue(sums, one) : rowsLacking(sums, one, size.error) > 0))
    .map(({ at }) => probabilityName(plan, at));
  const convergence: Convergence = { converged: unconverged.length === 0, unconverged };
  const point = { ...outcome.point, convergence };
  if (convergence.converged) return { ...outcome, point };
  const rows = endedRows(sums.counts);
  const cause = probabilities.some((one) => hasNoFinalValue(sums, one))
    ? 'None finished.'
    : 'Raise trajectories.max.';
  const [named, more] = [unconverged.slice(0, MOST_NAMED), unconverged.length - MOST_NAMED];
  const warning = `${named.join(', ')}${more > 0 ? ` and ${more} more` : ''} did not reach an error of ${size.error} in ${rows} trajectories. ${cause}`;
  return { point, warnings: [...outcome.warnings, warning] };
}
