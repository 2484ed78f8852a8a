import type { Source } from '../../src/tasks/dynamics/kernel/formulas.js';
import { beamScalar } from './beam.js';
import type { Stepper } from './trajectory.js';
import type { Trajectory } from './types.js';

/** One input of a user's formula. */
export function readSource(stepper: Stepper, row: Trajectory, source: Source): number {
  if (source.index !== undefined) {
    const then = source.atStart ? { ...row, position: row.startPosition, momentum: row.startMomentum } : row;
    return stepper.vector(then, source.kind)[source.index];
  }
  const potential = (): number => stepper.potentialEnergy(row) + stepper.scalars.energyOffset;
  switch (source.kind) {
    case 't':
      return row.step * stepper.timestep;
    case 'state':
      return stepper.stateNumber(row, row.activeState);
    case 'kineticEnergy':
      return stepper.reportedKinetic(row);
    case 'potentialEnergy':
      return potential();
    case 'totalEnergy':
      return stepper.reportedKinetic(row) + potential();
    default:
      return beamScalar(stepper, row, source.kind);
  }
}
