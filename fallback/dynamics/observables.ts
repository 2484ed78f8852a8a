import { Status } from '../../src/ensemble/fields.js';
import { isDegenerate } from '../../src/numerics/degeneracy.js';
import { diagonal, type Hermitian } from '../../src/numerics/matrix.js';
import { sum, zeros } from '../../src/numerics/numbers.js';
import { populations, type Amplitudes } from './amplitudes.js';
import type { Measurement } from './inputs.js';
import type { Stepper } from './trajectory.js';
import type { Trajectory } from './types.js';
import { rotatedDensity, viewOf, type Estimator, type View } from './view.js';

type Observe<R> = (row: R, view: View) => number | number[];
type Observers<R> = Partial<Record<string, Observe<R>>>;

function interleaved({ real, imaginary }: Hermitian | Amplitudes): number[] {
  return [...real].flatMap((value, at) => [value, imaginary[at]]);
}

function isTransmitted({ counts, scalars }: Stepper, { position }: Trajectory): boolean {
  return position[counts.SCATTERING_COORDINATE] >= scalars.dividingPosition === scalars.incidence > 0;
}

/** Those that have the row's weight in them already. */
function electronic(stepper: Stepper): Observers<Trajectory> {
  const byAmplitudes = ({ amplitudes, weight }: View): number[] =>
    populations(amplitudes).map((share) => weight * share);
  const outcome = (view: View, counts: boolean): number[] =>
    (stepper.conditions.SCATTERS_POPULATIONS ? byAmplitudes(view) : view.occupation).map((share) =>
      counts ? share : 0,
    );
  return {
    reflected: (row, view) => outcome(view, !isTransmitted(stepper, row)),
    transmitted: (row, view) => outcome(view, isTransmitted(stepper, row)),
    adiabaticPopulation: (_, { occupation }) => occupation,
    amplitudePopulation: (_, view) => byAmplitudes(view),
    diabaticPopulation: (_, { basis, rho }) => diagonal(rotatedDensity(basis, rho).real),
    degenerateShare: (_, { occupation, energy }) =>
      sum(occupation.map((share, i) => (isDegenerate(energy, i, 'f64') ? Math.abs(share) : 0))),
    adiabaticDensityMatrix: (_, { rho }) => interleaved(rho),
    diabaticDensityMatrix: (_, { basis, rho }) => interleaved(rotatedDensity(basis, rho)),
  };
}

function nuclear(stepper: Stepper): Observers<Trajectory> {
  const energies = (row: Trajectory): number[] => {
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
function diagnostics(stepper: Stepper): Observers<Trajectory> {
  const { conditions, counts, scalars } = stepper;
  // A provider's energies have no offset taken out, and those of a molecule would hide any drift.
  const energyScale = (row: Trajectory): number =>
    Math.min(Math.abs(row.initialEnergy), conditions.PROVIDED ? 0.1 : Infinity);
  return {
    energyDrift: (row) => row.energyDrift / Math.max(row.peakKinetic + 1e-3 * energyScale(row), 1e-18),
    normDrift: (row) => Math.abs(sum(populations(row)) - 1),
    aliasedMixing: (row) => row.aliasedMixing,
    approachingShare: (row) =>
      Number(
        !isTransmitted(stepper, row) && row.momentum[counts.SCATTERING_COORDINATE] * scalars.incidence > 0,
      ),
    stoppedAtStart: ({ step, status }) => Number(step === 0 && status === Status.finished),
    neverEntered: ({ entered, status }) => Number(!entered && status === Status.unfinished),
    degenerateStart: (row) => row.degenerateStart,
    step: ({ step }) => [Math.floor(step / 2 ** 16), step % 2 ** 16],
    energies: (row, { energy }) =>
      energy.map((level) => level + row.commonEnergy + (conditions.BATH ? row.hiddenPotential : 0)),
    amplitudes: (_, { amplitudes }) => interleaved(amplitudes),
    activeState: (row) => stepper.stateNumber(row, row.activeState),
    rowWeight: (row) => row.weight,
  };
}

type RowFormula = (row: Trajectory) => number;

/** Its value, what its conditional mean needs, or its bins and the share outside them. Then 1 if it has no value. */
function formulaObserver(
  valueOf: RowFormula,
  where: RowFormula | undefined,
  histogram: Measurement['histogram'],
): Observe<Trajectory> {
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

/** Measures the kernel's quantities in order. */
export function measurer<R extends Trajectory>(
  stepper: Stepper,
  estimator: Estimator<R>,
): (row: R) => number[] {
  const weighted =
    (observe: Observe<R>): Observe<R> =>
    (row, view) => {
      const values = observe(row, view);
      return typeof values === 'number' ? view.weight * values : values.map((value) => view.weight * value);
    };
  const [alreadyWeighted, unweighted, diagnosed] = [
    electronic(stepper),
    nuclear(stepper),
    diagnostics(stepper),
  ];
  const chosen = stepper.options.measurements.map(
    ({ observer, name, formula, where, histogram }): Observe<R> => {
      if (observer === 'column') return weighted((row) => row[name as keyof R] as number);
      if (formula)
        return formulaObserver(
          stepper.rowFormula(formula),
          where ? stepper.rowFormula(where) : undefined,
          histogram,
        );
      // The leaves of a spawn tree are summed, so each counts with its weight in a diagnostic too.
      const plain = unweighted[observer] ?? (stepper.conditions.SPAWNS ? diagnosed[observer] : undefined);
      const observe = plain ? weighted(plain) : (alreadyWeighted[observer] ?? diagnosed[observer]);
      if (!observe) throw new Error(`the reference cannot measure ${observer}`);
      return observe;
    },
  );
  return (row) => {
    const view = viewOf(stepper, row, estimator);
    // Several times faster than flatMap.
    return ([] as number[]).concat(...chosen.map((observe) => observe(row, view)));
  };
}
