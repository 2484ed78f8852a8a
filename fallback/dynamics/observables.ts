import { isDegenerate } from '../../src/dynamics/degeneracy.js';
import type { DynamicsOptions } from '../../src/dynamics/kernel.js';
import type { Quantity } from '../../src/dynamics/observables.js';
import { realProduct } from './amplitudes.js';
import { kineticEnergy } from './nuclei.js';
import type { Stepper } from './trajectory.js';
import { rank, type Trajectory } from './types.js';

type Observers<R> = Partial<Record<Quantity, (row: R) => number | number[]>>;

/** The row keeps its states in the order that it has followed them in. Results list them by energy. */
function byEnergy(row: Trajectory, values: number[]): number[] {
  const sorted = values.map(() => 0);
  values.forEach((value, i) => (sorted[rank(row.energy, i)] = value));
  return sorted;
}

function populations(row: Trajectory): number[] {
  return Array.from(row.real, (_, i) => realProduct(row, i, row, i));
}

function sharedObservers<R extends Trajectory>(stepper: Stepper<R>): Observers<R> {
  const { dividingPosition, incidence } = stepper.settings;
  const kinetic = (row: R): number => kineticEnergy(row, stepper.inverseMass);
  const occupations = (row: R): number[] => byEnergy(row, stepper.occupations(row));
  const isTransmitted = (row: R): boolean => row.position[0] >= dividingPosition === incidence > 0;
  return {
    reflected: (row) => occupations(row).map((share) => (isTransmitted(row) ? 0 : share)),
    transmitted: (row) => occupations(row).map((share) => (isTransmitted(row) ? share : 0)),
    adiabaticPopulation: occupations,
    amplitudePopulation: (row) => byEnergy(row, populations(row)),
    position: (row) => [...row.position],
    momentum: (row) => [...row.momentum],
    kineticEnergy: kinetic,
    potentialEnergy: (row) => stepper.potentialEnergy(row),
    totalEnergy: (row) => kinetic(row) + stepper.potentialEnergy(row),
    energyDrift: (row) =>
      row.energyDrift / Math.max(row.peakKinetic + 1e-3 * Math.abs(row.initialEnergy), 1e-18),
    normDrift: (row) => Math.abs(populations(row).reduce((sum, population) => sum + population) - 1),
    aliasedMixing: (row) => row.aliasedMixing,
    approachingShare: (row) => Number(!isTransmitted(row) && row.momentum[0] * incidence > 0),
    degenerateShare: (row) =>
      stepper
        .occupations(row)
        .reduce((sum, share, i) => sum + (isDegenerate(row.energy, i, 'f64') ? share : 0), 0),
  };
}

/** Measures the kernel's quantities in order. `own` has those that only this method can measure. */
export function measurer<R extends Trajectory>(
  { quantities }: DynamicsOptions,
  stepper: Stepper<R>,
  own: Observers<R> = {},
): (row: R) => number[] {
  const observers = { ...sharedObservers(stepper), ...own };
  const chosen = quantities.map((name) => {
    const observer = observers[name];
    if (!observer) throw new Error(`the reference cannot measure ${name}`);
    return observer;
  });
  return (row) => chosen.flatMap((observe) => observe(row));
}
