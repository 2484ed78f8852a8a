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
export const MIN_AUTOCORRELATION_TIMES = 50;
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

function formatRounded(value: number): string {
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

/** The steps that the job's rule asks for, and what to say if the chain has fewer. */
function checkLength(
  { options }: ChainPlan,
  judged: readonly QuantityStatistics[],
  frames: number,
  interval: number,
): { stepsNeeded: number; fault?: string } {
  const rule = typeof options.steps === 'number' ? undefined : options.steps;
  const times = Math.max(
    rule?.autocorrelationTimes ?? MIN_AUTOCORRELATION_TIMES,
    (rule?.effectiveSamples ?? 0) / options.walkers,
  );
  const steps = frames * interval;
  const slowest = worst(judged, ({ tau }) => tau);
  let tau = slowest.tau || interval;
  if (steps < MIN_AUTOCORRELATION_TIMES * tau) tau = Math.max(tau, slowest.tauOfError || 0);
  const stepsNeeded = Math.ceil(times * tau);
  if (!(steps < stepsNeeded)) return { stepsNeeded };
  // The tables show `slowest.tau`, so a larger estimate must be told from it.
  const [shown, likely] = [slowest.tau || interval, tau].map(formatRounded);
  const correction =
    shown === likely
      ? ''
      : `So short a chain understates it, and the scatter between the walkers suggests ${likely} steps. `;
  const fault =
    `the chain is too short: its ${formatCount(steps)} steps are ${formatRounded(steps / (slowest.tau || interval))} times the ` +
    `autocorrelation time of ${slowest.name}, which is about ${shown} steps or more. ${correction}` +
    `At least ${formatCount(stepsNeeded)} steps are needed.`;
  return { stepsNeeded, fault };
}

function unmixedFault(judged: readonly QuantityStatistics[]): string | undefined {
  const { name, rHat } = worst(judged, (quantity) => quantity.rHat);
  if (!(rHat > LARGEST_R_HAT)) return undefined;
  return (
    `the walkers disagree: the split R-hat of ${name} is ${formatRounded(rHat)}, above ${LARGEST_R_HAT}. ` +
    'Run longer or, if the density has separate modes, use tempering.'
  );
}

function driftFault(judged: readonly QuantityStatistics[]): string | undefined {
  const { name, drift } = worst(judged, (quantity) => quantity.drift);
  if (!(drift > LARGEST_DRIFT)) return undefined;
  return (
    `the warm-up was too short: the mean of ${name} still moves by ${formatRounded(drift)} standard ` +
    'errors after it, so the averages are biased.'
  );
}

function stuckFault(
  { space }: ChainPlan,
  statistics: readonly QuantityStatistics[],
  acceptance: number,
): string | undefined {
  const parameters = statistics.filter(({ kind }) => kind === 'parameter');
  const huge = parameters.find(({ mean, sd }) => Math.abs(mean) + 10 * sd > LARGEST_BOUND);
  if (huge)
    return (
      `${huge.name} comes near ±${LARGEST_BOUND}, which no walker can pass. The density may be improper: give it bounds, ` +
      'or a larger unit.'
    );
  if (acceptance < LEAST_ACCEPTANCE)
    return `only ${formatRounded(100 * acceptance)}% of the moves were accepted: the steps are too long for this density.`;
  const still = parameters.find(({ sd }, k) => space.free[k] && sd === 0);
  return still && `${still.name} has the same value in every sample: no walker could move along it.`;
}

export function checkConvergence(
  plan: ChainPlan,
  record: ChainRecord,
  walkers: Walkers,
  interval: number,
): ConvergenceCheck {
  const { parameters, tallies } = plan.shape;
  const statistics = quantityStatistics(record, recordedQuantities(plan), interval);
  const judged = statistics.filter(({ kind }, q) => kind !== 'samplerAverage' && !plan.unconfined[q]);
  const { stepsNeeded, fault: short } = checkLength(plan, judged, record.frames, interval);
  const stranded = strandedWalkers(record, parameters, walkers.byWalker('accepted', tallies.move));
  const possible = {
    short,
    unmixed: unmixedFault(judged),
    drifting: driftFault(judged),
    stranded: stranded.length > 0 ? describeStranded(plan, walkers, stranded) : undefined,
    stuck: stuckFault(plan, statistics, walkers.acceptance(tallies.move)),
  };
  const faults = Object.fromEntries(Object.entries(possible).filter(([, fault]) => fault !== undefined));
  return { statistics, stepsNeeded, stranded, faults };
}
