import { isDegenerate } from '../../src/numerics/degeneracy.js';
import { diagonal } from '../../src/numerics/matrix.js';
import { sum } from '../../src/numerics/numbers.js';
import { populations } from './amplitudes.js';
import { diagnostics, formulaObserver, interleaved, isTransmitted, nuclear } from './base-observables.js';
import type { Stepper } from './trajectory.js';
import type { Trajectory } from './types.js';
import { rotatedDensity, viewOf, type Estimator, type View } from './view.js';

type Observe<R> = (row: R, view: View) => number | number[];
type Observers<R> = Partial<Record<string, Observe<R>>>;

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

/** The diagnostics and details that need the states. */
function ofStates({ conditions }: Stepper): Observers<Trajectory> {
  return {
    normDrift: (row) => Math.abs(sum(populations(row)) - 1),
    energies: (row, { energy }) =>
      energy.map((level) => level + row.commonEnergy + (conditions.BATH ? row.hiddenPotential : 0)),
    amplitudes: (_, { amplitudes }) => interleaved(amplitudes),
    rowWeight: (row) => row.weight,
    abruptMinimum: (row) => row['abruptMinimum' as keyof Trajectory] as number,
    rivalHop: (row) => row['rivalHop' as keyof Trajectory] as number,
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
  const alreadyWeighted = electronic(stepper);
  const unweighted = nuclear(stepper);
  const diagnosed = { ...diagnostics(stepper), ...ofStates(stepper) };
  const chosen = stepper.options.measurements.map((measurement): Observe<R> => {
    const { observer, name, formula } = measurement;
    if (observer === 'column') return weighted((row) => row[name as keyof R] as number);
    if (formula) return formulaObserver(stepper, formula, measurement);
    // The leaves of a spawn tree are summed, so each counts with its weight in a diagnostic too.
    const plain = unweighted[observer] ?? (stepper.conditions.SPAWNS ? diagnosed[observer] : undefined);
    const observe = plain ? weighted(plain) : (alreadyWeighted[observer] ?? diagnosed[observer]);
    if (!observe) throw new Error(`the reference cannot measure ${observer}`);
    return observe;
  });
  return (row) => {
    const view = viewOf(stepper, row, estimator);
    // Several times faster than flatMap.
    return ([] as number[]).concat(...chosen.map((observe) => observe(row, view)));
  };
}
