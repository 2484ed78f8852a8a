// What narrow and wide rows measure alike, since it needs nothing of the electronic states.
import { Status } from '../../src/ensemble/fields.js';
import type { Hermitian } from '../../src/numerics/matrix.js';
import { zeros } from '../../src/numerics/numbers.js';
import type { Amplitudes } from './amplitudes.js';
import type { BaseStepper } from './base-stepper.js';
import type { KernelInputs, Measurement } from './inputs.js';
import type { BaseTrajectory } from './types.js';

type RowObservers<R> = Partial<Record<string, (row: R) => number | number[]>>;

export function interleaved({ real, imaginary }: Hermitian | Amplitudes): number[] {
  return [...real].flatMap((value, at) => [value, imaginary[at]]);
}

export function isTransmitted({ counts, scalars }: KernelInputs, { position }: BaseTrajectory): boolean {
  return position[counts.SCATTERING_COORDINATE] >= scalars.dividingPosition === scalars.incidence > 0;
}

export function nuclear<R extends BaseTrajectory>(stepper: BaseStepper<R>): RowObservers<R> {
  const energies = (row: R): number[] => {
    const [kinetic, potential] = [stepper.reportedKinetic(row), stepper.potentialEnergy(row)];
    return [kinetic, potential, kinetic + potential];
  };
  return {
    position: (row) => stepper.vector(row, 'position'),
    momentum: (row) => stepper.vector(row, 'momentum'),
    velocity: (row) => stepper.vector(row, 'velocity'),
    kineticEnergy: (row) => energies(row)[0],
    potentialEnergy: (row) => energies(row)[1],
    totalEnergy: (row) => energies(row)[2],
    energySquares: (row) => energies(row).map((energy) => energy ** 2),
    extendedEnergy: (row) => stepper.conservedEnergy(row),
    temperature: (row) => (2 * stepper.kineticEnergy(row)) / stepper.scalars.degreesOfFreedom,
    weight: () => 1,
  };
}

/** What the warnings are drawn from, and what only a recorded trajectory shows. */
export function diagnostics<R extends BaseTrajectory>(stepper: BaseStepper<R>): RowObservers<R> {
  const { conditions, counts, scalars } = stepper;
  // A provider's energies have no offset taken out, and those of a molecule would hide any drift.
  const energyScale = (row: R): number =>
    Math.min(Math.abs(row.initialEnergy), conditions.PROVIDED ? 0.1 : Infinity);
  return {
    energyDrift: (row) => row.energyDrift / Math.max(row.peakKinetic + 1e-3 * energyScale(row), 1e-18),
    aliasedMixing: (row) => row.aliasedMixing,
    approachingShare: (row) =>
      Number(
        !isTransmitted(stepper, row) && row.momentum[counts.SCATTERING_COORDINATE] * scalars.incidence > 0,
      ),
    stoppedAtStart: ({ step, status }) => Number(step === 0 && status === Status.finished),
    neverEntered: ({ entered, status }) => Number(!entered && status === Status.unfinished),
    degenerateStart: (row) => row.degenerateStart,
    step: ({ step }) => [Math.floor(step / 2 ** 16), step % 2 ** 16],
    activeState: (row) => stepper.stateNumber(row, row.activeState),
  };
}

/** Its value, what its conditional mean needs, or its bins and the share outside them. Then 1 if it has no value. */
export function formulaObserver<R extends BaseTrajectory>(
  stepper: BaseStepper<R>,
  formula: string,
  { where: filter, histogram }: Measurement,
): (row: R, view: { weight: number }) => number[] {
  const valueOf = stepper.rowFormula(formula);
  const where = filter ? stepper.rowFormula(filter) : undefined;
  return (row, view) => {
    const condition = where?.(row) ?? 1;
    const value = condition === 0 ? 0 : valueOf(row);
    const missed = !Number.isFinite(value + condition);
    const weight = missed || condition === 0 ? 0 : view.weight;
    if (!histogram) {
      const weighted = missed ? 0 : weight * value;
      return [weighted, ...(where ? [weight, weight * weighted] : []), Number(missed)];
    }
    const { from, to, bins } = histogram;
    const shares = zeros(bins + 1);
    shares[value >= from && value < to ? Math.floor((value - from) / ((to - from) / bins)) : bins] = weight;
    return [...shares, Number(missed)];
  };
}
