// Whether a chain has converged, and if not, why not.
import { formatCount } from '../../../text.js';
import type { ChainPlan } from '../plan/plan.js';
import { LARGEST_BOUND } from '../plan/settings.js';
import { describePosition } from '../plan/space.js';
import { recordedQuantities } from '../run/frame.js';
import type { ChainRecord } from '../run/record.js';
import type { Walkers } from '../run/walkers.js';
import { quantityStatistics, strandedWalkers, type QuantityStatistics } from './diagnostics.js';

/** Below this many autocorrelation times, τ itself comes out too small. emcee draws the same line. */
export const TRUSTED_TIMES = 50;
const LARGEST_R_HAT = 1.05;
const LARGEST_DRIFT = 5;
const LEAST_ACCEPTANCE = 0.01;

export interface ConvergenceCheck {
  statistics: QuantityStatistics[];
  stepsNeeded: number;
  stranded: number[];
  /** A sentence for each thing that is wrong. */
  faults: Partial<Record<'short' | 'unmixed' | 'drifting' | 'stranded' | 'stuck', string>>;
}

function worst(
  statistics: readonly QuantityStatistics[],
  score: (quantity: QuantityStatistics) => number,
): QuantityStatistics {
  return statistics.reduce((a, b) => ((score(b) || 0) > (score(a) || 0) ? b : a));
}

function rounded(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString('en-US');
}

function describeStranded(plan: ChainPlan, walkers: Walkers, stranded: readonly number[]): string {
  const [first] = stranded;
  const position = describePosition(
    plan.space,
    walkers.states().map((values) => values[first]),
  );
  return (
    `${stranded.length} of ${plan.options.walkers} walkers are stranded far below the others or never moved, and ` +
    `the averages include them. Walker ${first} is at ${position}. Start nearer the mode, lengthen the warm-up, or use tempering.`
  );
}

export function checkConvergence(
  plan: ChainPlan,
  record: ChainRecord,
  walkers: Walkers,
  interval: number,
): ConvergenceCheck {
  const { shape, options } = plan;
  const rule = typeof options.steps === 'number' ? undefined : options.steps;
  const statistics = quantityStatistics(record, recordedQuantities(plan), interval);
  const watched = statistics.filter(({ kind }, q) => kind !== 'boltzmannFactor' && !plan.unconfined[q]);
  const steps = record.frames * interval;
  const times = Math.max(
    rule?.autocorrelationTimes ?? TRUSTED_TIMES,
    (rule?.effectiveSamples ?? 0) / options.walkers,
  );
  const faults: ConvergenceCheck['faults'] = {};

  const slowest = worst(watched, ({ tau }) => tau);
  let tau = slowest.tau || interval;
  if (steps < TRUSTED_TIMES * tau) tau = Math.max(tau, slowest.tauOfError || 0);
  const stepsNeeded = Math.ceil(times * tau);
  if (steps < stepsNeeded) {
    faults.short =
      `the chain is too short: its ${formatCount(steps)} steps are ${rounded(steps / tau)} times the ` +
      `autocorrelation time of ${slowest.name}, which is about ${rounded(tau)} steps or more. ` +
      `At least ${formatCount(stepsNeeded)} steps are needed.`;
  }
  const unmixed = worst(watched, ({ rHat }) => rHat);
  if (unmixed.rHat > LARGEST_R_HAT) {
    faults.unmixed =
      `the walkers disagree: the split R-hat of ${unmixed.name} is ${rounded(unmixed.rHat)}, above ${LARGEST_R_HAT}. ` +
      'Run longer or, if the density has separate modes, use tempering.';
  }
  const drifting = worst(watched, ({ drift }) => drift);
  if (drifting.drift > LARGEST_DRIFT) {
    faults.drifting =
      `the warm-up was too short: the mean of ${drifting.name} still moves by ${rounded(drifting.drift)} standard ` +
      'errors after it, so the averages are biased.';
  }
  const stranded = strandedWalkers(record, shape.parameters, walkers.across('accepted', shape.tallies.move));
  if (stranded.length > 0) faults.stranded = describeStranded(plan, walkers, stranded);
  const acceptance = walkers.acceptance(shape.tallies.move);
  if (acceptance < LEAST_ACCEPTANCE)
    faults.stuck = `only ${rounded(100 * acceptance)}% of the moves were accepted: the steps are too long for this density.`;
  const still = statistics.find(({ kind, sd }, k) => kind === 'parameter' && plan.space.free[k] && sd === 0);
  if (still)
    faults.stuck ??= `${still.name} has the same value in every sample: no walker could move along it.`;
  const vast = statistics.find(
    ({ kind, mean, sd }) => kind === 'parameter' && Math.abs(mean) + 10 * sd > LARGEST_BOUND,
  );
  if (vast)
    faults.stuck =
      `${vast.name} comes near ±${LARGEST_BOUND}, which no walker can pass. The density may be improper: give it bounds, ` +
      'or a larger unit.';
  return { statistics, stepsNeeded, stranded, faults };
}
