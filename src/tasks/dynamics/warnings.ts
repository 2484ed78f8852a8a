import type { BackendInfo } from '../../ensemble/backend.js';
import type { EnsembleSums } from '../../ensemble/sums.js';
import { describeTime } from '../../job/times.js';
import { rounded } from '../../numerics/numbers.js';
import type { Diagnostic } from './observables.js';
import type { Plan } from './plan.js';

/** What may be tolerated on average over the trajectories, and in a single one. */
const TOLERANCES: Record<Diagnostic, { mean: number; largest?: number }> = {
  energyDrift: { mean: 0.005, largest: 0.05 },
  normDrift: { mean: 0.001, largest: 0.01 },
  aliasedMixing: { mean: 0.01, largest: 0.1 },
  degenerateShare: { mean: 0.001 },
  degenerateStart: { mean: 0.001 },
  approachingShare: { mean: 0.01 },
  stoppedAtStart: { mean: 0 },
  neverEntered: { mean: 0 },
};

function diagnosis(name: Diagnostic, mean: number, largest: number, { settings, method }: Plan): string {
  const timestep = describeTime(settings.timestep);
  switch (name) {
    case 'energyDrift':
      return (
        `the total energy drifts by ${rounded(100 * mean, 2)}% of the peak kinetic energy on average, and by ` +
        `${rounded(100 * largest, 2)}% at worst. Reduce timestep (now ${timestep}), or look for a jump in the potential.`
      );
    case 'normDrift':
      return (
        `the norm of the amplitudes drifts by ${rounded(mean, 2)} on average, and by ${rounded(largest, 2)} at worst. ` +
        (method.remedies?.normDrift ??
          `Rounding errors pile up over many steps: raise timestep (now ${timestep}), or use the cpu backend.`)
      );
    case 'aliasedMixing':
      return (
        'the electronic phase turns by more than half a cycle in a step where the states are coupled, which can ' +
        `cause false transitions. Reduce timestep (now ${timestep}) below π / (the energy gap).`
      );
    case 'degenerateShare':
      return (
        `${rounded(100 * mean, 2)}% of the population ends on states that are degenerate within rounding. Only the sum ` +
        'of their populations has meaning.'
      );
    case 'degenerateStart':
      return (
        `the adiabatic state of the start is degenerate with another for ${rounded(100 * mean, 2)}% of the trajectories, ` +
        'so which of them they start on is arbitrary.'
      );
    case 'approachingShare':
      return (
        `${rounded(100 * mean, 2)}% of the trajectories count as reflected but were still moving inward at the end. ` +
        'Raise until.time, or stop by until.outside.'
      );
    case 'stoppedAtStart':
      return (
        `${rounded(100 * mean, 2)}% of the trajectories met until.when at the start, and count as finished without a step. ` +
        "A formula's numbers are in atomic units: bohr, not Å."
      );
    case 'neverEntered':
      return (
        `${rounded(100 * mean, 2)}% of the trajectories never entered the box of until.outside, and so could not leave it. ` +
        'Check the sign of initial.momentum, and that the bounds are in bohr or have a unit.'
      );
  }
}

function formulaWarnings({ layout, stride }: Plan, { finished, series }: EnsembleSums): string[] {
  const worst = (at: number): number =>
    (stride ? series.frames : [finished]).reduce((most, moments) => Math.max(most, moments.mean(at) || 0), 0);
  return layout.flatMap(({ name, formula, histogram, offset, size }) => {
    if (!formula) return [];
    const [missed, outside] = [worst(offset + size - 1), histogram ? worst(offset + size - 2) : 0];
    if (missed > 0)
      return [
        `${name} has no value for up to ${rounded(100 * missed, 2)}% of the trajectories, and so no mean there.`,
      ];
    return outside > 0.001
      ? [
          `up to ${rounded(100 * outside, 2)}% of the trajectories are outside the bins of ${name}.${name === 'stateDistribution' ? ' Raise maxV or maxJ.' : ' Bounds without a unit are in atomic units, such as bohr, and angles in radians.'}`,
        ]
      : [];
  });
}

/** Errors that more trajectories do not reduce, where they outweigh the standard errors. */
function errorWarnings(
  { listed, job, method: { quadratureError }, probabilities, deterministic }: Plan,
  { intact }: EnsembleSums,
  started: number,
): string[] {
  const warnings = [];
  if (listed !== undefined && listed > 1 && started > listed && !deterministic) {
    warnings.push(
      `${started} trajectories share ${listed} configurations. The standard errors leave out how far so few may be ` +
        'from the distribution that they were drawn from.',
    );
  }
  if (listed !== undefined && started < listed && !job.initial.drawn)
    warnings.push(
      `only the first ${started} of the ${listed} configurations were used. Raise trajectories to use all.`,
    );
  if (quadratureError && !probabilities.some(({ at }) => intact.error(at) > quadratureError)) {
    warnings.push(
      `the standard errors leave out the error of the quadrature, which is about ${rounded(quadratureError, 2)} for each ` +
        'jump in an outcome. More trajectories do not reduce it: raise method.nodes.',
    );
  }
  return warnings;
}

/** What a user must know before trusting the numbers of one sweep point. */
export function warningsOf(plan: Plan, sums: EnsembleSums, backend: BackendInfo): string[] {
  const { counts, intact } = sums;
  const { timestep, lastStep } = plan.settings;
  const warnings = [...plan.warnings];
  const started = counts.finished + counts.unfinished + counts.failed;
  if (counts.unfinished > 0) {
    warnings.push(
      `${counts.unfinished} of ${started} trajectories were unfinished after ${lastStep} steps, and are left ` +
        `out of the final values${plan.stride ? ', though not out of the series' : ''}. Check that they enter ` +
        'until.outside and can leave it, or meet until.when, or raise until.time or until.maxSteps.',
    );
  }
  if (counts.failed > 0 && plan.provider) {
    warnings.push(
      `${counts.failed} of ${started} trajectories failed, and are left out from then on, which may bias the rest. ` +
        "The logs of a program that failed are kept under failures/ in the run's folder.",
    );
  } else if (counts.failed > 0) {
    warnings.push(
      `${counts.failed} of ${started} trajectories failed, and are left out from then on: they reached an ` +
        `undefined or infinite energy or force. Check the model's formulas and timestep (now ${describeTime(timestep)}).` +
        (plan.job.constraints
          ? ' A trajectory also fails if its constraints cannot be met to their tolerance.'
          : '') +
        (plan.job.field || plan.job.until.when !== undefined
          ? ' So does one for which a formula of the job has no value.'
          : '') +
        (backend.precision === 'f32' ? ' If a formula passes 1e38 on the way, use the cpu backend.' : ''),
    );
  }
  for (const { observer, offset } of plan.layout.filter(({ observer }) => observer in TOLERANCES)) {
    const [mean, largest] = [intact.mean(offset), intact.largest[offset]];
    const tolerance = TOLERANCES[observer as Diagnostic];
    // Written so that a diagnostic which has itself become NaN is a warning too.
    const tolerable = mean <= tolerance.mean && largest <= (tolerance.largest ?? Infinity);
    if (intact.count > 0 && !tolerable) warnings.push(diagnosis(observer as Diagnostic, mean, largest, plan));
  }
  return [...warnings, ...formulaWarnings(plan, sums), ...errorWarnings(plan, sums, started)];
}
