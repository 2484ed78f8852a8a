import type { BackendInfo } from '../ensemble/backend.js';
import type { EnsembleSums } from '../ensemble/run.js';
import type { Diagnostic } from './observables.js';
import type { Plan } from './plan.js';

/** What may be tolerated on average over the trajectories. A single one may be off by `WORST_ROW` times as much. */
const TOLERANCES: Record<Diagnostic, number> = {
  energyDrift: 0.005,
  normDrift: 0.001,
  aliasedMixing: 0.01,
  degenerateShare: 0.001,
};
const WORST_ROW = 10;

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
  }
}

/** What a user must know before trusting the numbers of one sweep point. */
export function warningsOf(plan: Plan, { tally, intact }: EnsembleSums, backend: BackendInfo): string[] {
  const { timestep, lastStep } = plan.settings;
  const warnings = [...plan.warnings];
  if (tally.unfinished > 0) {
    warnings.push(
      `${tally.unfinished} of ${plan.trajectories} trajectories were unfinished after ${lastStep} steps, and are left ` +
        'out of the final values. Raise until.time or until.maxSteps, or check that they can leave until.outside.',
    );
  }
  if (tally.failed > 0) {
    warnings.push(
      `${tally.failed} of ${plan.trajectories} trajectories failed, and are left out from then on: they reached an ` +
        `undefined or infinite energy or force. Check the model's formulas and timestep (now ${timestep}).` +
        (backend.precision === 'f32' ? ' If a formula passes 1e38 on the way, use the cpu backend.' : ''),
    );
  }
  for (const { name, offset } of plan.layout.filter(({ name }) => name in TOLERANCES)) {
    const [mean, largest] = [intact.mean(offset), intact.largest[offset]];
    const tolerance = TOLERANCES[name as Diagnostic];
    // A share is 1 in any row that has it at all, so only its mean tells.
    const worst = name === 'degenerateShare' ? 0 : largest;
    if (mean > tolerance || worst > WORST_ROW * tolerance) {
      warnings.push(diagnosis(name as Diagnostic, mean, largest, timestep));
    }
  }
  return warnings;
}
