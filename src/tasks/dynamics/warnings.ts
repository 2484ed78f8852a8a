import type { BackendInfo } from '../../ensemble/backend.js';
import { endedRows, type EnsembleSums, type RowCounts } from '../../ensemble/sums.js';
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
  abruptMinimum: { mean: 0.03 },
  rivalHop: { mean: 0.02 },
};

function percent(share: number): string {
  return `${rounded(100 * share, 2)}%`;
}

function diagnosis(name: Diagnostic, mean: number, largest: number, { settings, method }: Plan): string {
  const timestep = describeTime(settings.timestep);
  switch (name) {
    case 'energyDrift':
      return (
        `the total energy drifts by ${percent(mean)} of the peak kinetic energy on average, and by ` +
        `${percent(largest)} at worst. Reduce timestep (now ${timestep}), or look for a jump in the potential.`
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
        `${percent(mean)} of the population ends on states that are degenerate within rounding. Only the sum ` +
        'of their populations has meaning.'
      );
    case 'degenerateStart':
      return (
        `the adiabatic state of the start is degenerate with another for ${percent(mean)} of the trajectories, ` +
        'so which of them they start on is arbitrary.'
      );
    case 'approachingShare':
      return (
        `${percent(mean)} of the trajectories count as reflected but were still moving inward at the end. ` +
        'Raise until.time, or stop by until.outside.'
      );
    case 'stoppedAtStart':
      return (
        `${percent(mean)} of the trajectories met until.when at the start, and count as finished without a step. ` +
        "A formula's numbers are in atomic units: bohr, not Å."
      );
    case 'neverEntered':
      return (
        `${percent(mean)} of the trajectories never entered the box of until.outside, and so could not leave it. ` +
        'Check the sign of initial.momentum, and that the bounds are in bohr or have a unit.'
      );
    case 'abruptMinimum':
      return (
        `a gap has a jump or a kink at a minimum, as far as the steps show, so lzbl's share of hops may be off by ${percent(mean)}. ` +
        `If the energies are smooth, reduce timestep (now ${timestep}). If not, no step helps: a jump gives no hop, ` +
        'and a kink gives false ones. Mend the energies, or use fssh.'
      );
    case 'rivalHop':
      return (
        `hops to two states were likely at once, for about ${percent(mean)} of the trajectories. From the gaps alone lzbl ` +
        'cannot tell which states are coupled, and may fill one that is not. Use fssh, or leave the uncoupled state out.'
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
      return [`${name} has no value for up to ${percent(missed)} of the trajectories, and so no mean there.`];
    return outside > 0.001
      ? [
          `up to ${percent(outside)} of the trajectories are outside the bins of ${name}.${name === 'stateDistribution' ? ' Raise maxV or maxJ.' : ' Bounds without a unit are in atomic units, such as bohr, and angles in radians.'}`,
        ]
      : [];
  });
}

/** Errors that more trajectories do not reduce, where they outweigh the standard errors. */
function errorWarnings(
  { listed, job, method: { quadratureError }, probabilities, deterministic }: Plan,
  { intact, counts }: EnsembleSums,
): string[] {
  const started = endedRows(counts);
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

function unfinishedWarnings({ settings, stride }: Plan, counts: RowCounts): string[] {
  if (counts.unfinished === 0) return [];
  return [
    `${counts.unfinished} of ${endedRows(counts)} trajectories were unfinished after ${settings.lastStep} steps, and are left ` +
      `out of the final values${stride ? ', though not out of the series' : ''}. Check that they enter ` +
      'until.outside and can leave it, or meet until.when, or raise until.time or until.maxSteps.',
  ];
}

function failureWarnings(
  { job, provider, system }: Plan,
  counts: RowCounts,
  { precision }: BackendInfo,
): string[] {
  if (counts.failed === 0) return [];
  const failed = `${counts.failed} of ${endedRows(counts)} trajectories failed, and are left out from then on`;
  if (provider)
    return [
      `${failed}, which may bias the rest. The logs of a program that failed are kept under failures/ in the run's folder.`,
    ];
  const hasFormula = job.field !== undefined || job.until.when !== undefined;
  return [
    `${failed}: they reached an undefined or infinite energy or force. ` +
      `Check the model's formulas and timestep (now ${describeTime(job.timestep)}).` +
      (job.constraints
        ? ' A trajectory also fails if its constraints cannot be met to their tolerance.'
        : '') +
      (hasFormula ? ' So does one for which a formula of the job has no value.' : '') +
      (job.field && system.form && precision === 'f32'
        ? ' So does one that needs more field.substeps.'
        : '') +
      (precision === 'f32' ? ' If a formula passes 1e38 on the way, use the cpu backend.' : ''),
  ];
}

function diagnosticWarnings(plan: Plan, { intact }: EnsembleSums): string[] {
  return plan.layout.flatMap(({ observer, offset }) => {
    if (!(observer in TOLERANCES) || intact.count === 0) return [];
    const [mean, largest] = [intact.mean(offset), intact.largest[offset]];
    const tolerance = TOLERANCES[observer as Diagnostic];
    // Written so that a diagnostic which has itself become NaN is a warning too.
    const tolerable = mean <= tolerance.mean && largest <= (tolerance.largest ?? Infinity);
    return tolerable ? [] : [diagnosis(observer as Diagnostic, mean, largest, plan)];
  });
}

/** What a user must know before trusting the numbers of one sweep point. */
export function warningsOf(plan: Plan, sums: EnsembleSums, backend: BackendInfo): string[] {
  return [
    ...plan.warnings,
    ...unfinishedWarnings(plan, sums.counts),
    ...failureWarnings(plan, sums.counts, backend),
    ...diagnosticWarnings(plan, sums),
    ...formulaWarnings(plan, sums),
    ...errorWarnings(plan, sums),
  ];
}
