import type { BackendInfo } from '../ensemble/backend.js';
import { Status } from '../ensemble/fields.js';
import type { EnsembleSums } from '../ensemble/run.js';
import type { Diagnostic } from './observables.js';
import type { Plan } from './plan.js';

/** What may be tolerated on average over the trajectories, and in a single one. */
const TOLERANCES: Record<Diagnostic, { mean: number; largest?: number }> = {
  energyDrift: { mean: 0.005, largest: 0.05 },
  normDrift: { mean: 0.001, largest: 0.01 },
  aliasedMixing: { mean: 0.01, largest: 0.1 },
  degenerateShare: { mean: 0.001 },
  approachingShare: { mean: 0.01 },
};

function rounded(value: number): number {
  return Number(value.toPrecision(2));
}

function diagnosis(name: Diagnostic, mean: number, largest: number, timestep: number): string {
  switch (name) {
    case 'energyDrift':
      return (
        `the total energy drifts by ${rounded(100 * mean)}% of the peak kinetic energy on average, and by ` +
        `${rounded(100 * largest)}% at worst. Reduce timestep (now ${timestep}), or look for a jump in the potential.`
      );
    case 'normDrift':
      return (
        `the norm of the amplitudes drifts by ${rounded(mean)} on average, and by ${rounded(largest)} at worst. ` +
        `Rounding errors pile up over many steps: raise timestep (now ${timestep}), or use the cpu backend.`
      );
    case 'aliasedMixing':
      return (
        'the electronic phase turns by more than half a cycle in a step where the states are coupled, which can ' +
        `cause false transitions. Reduce timestep (now ${timestep}) below π / (the energy gap).`
      );
    case 'degenerateShare':
      return (
        `${rounded(100 * mean)}% of the population ends on states that are degenerate within rounding. Only the sum ` +
        'of their populations has meaning.'
      );
    case 'approachingShare':
      return (
        `${rounded(100 * mean)}% of the trajectories count as reflected but were still moving inward at the end. ` +
        'Raise until.time, or stop by until.outside.'
      );
  }
}

/** What a user must know before trusting the numbers of one sweep point. */
export function warningsOf(plan: Plan, { tally, intact }: EnsembleSums, backend: BackendInfo): string[] {
  const { timestep, lastStep } = plan.settings;
  const warnings = [...plan.warnings];
  const started = tally.finished + tally.unfinished + tally.failed;
  if (tally.unfinished > 0) {
    warnings.push(
      `${tally.unfinished} of ${started} trajectories were unfinished after ${lastStep} steps, and are left ` +
        `out of the final values${plan.stride ? ', though not out of the series' : ''}. Check that they enter ` +
        'until.outside and can leave it, or raise until.time or until.maxSteps.',
    );
  }
  if (tally.failed > 0) {
    warnings.push(
      `${tally.failed} of ${started} trajectories failed, and are left out from then on: they reached an ` +
        `undefined or infinite energy or force. Check the model's formulas and timestep (now ${timestep}).` +
        (backend.precision === 'f32' ? ' If a formula passes 1e38 on the way, use the cpu backend.' : ''),
    );
  }
  const scattersByTime =
    plan.settings.statusAtLastStep === Status.finished &&
    plan.layout.some(({ name }) => name === 'reflected');
  for (const { name, offset } of plan.layout.filter(({ name }) => name in TOLERANCES)) {
    if (name === 'approachingShare' && !scattersByTime) continue;
    const [mean, largest] = [intact.mean(offset), intact.largest[offset]];
    const tolerance = TOLERANCES[name as Diagnostic];
    // Written so that a diagnostic which has itself become NaN is a warning too.
    const tolerable = mean <= tolerance.mean && largest <= (tolerance.largest ?? Infinity);
    if (intact.count > 0 && !tolerable) {
      warnings.push(diagnosis(name as Diagnostic, mean, largest, timestep));
    }
  }
  return warnings;
}
