// For methods without amplitudes, whose trajectory stays on the adiabatic state of one rank.
import type { Hermitian } from '../../../../src/numerics/matrix.js';
import type { Stream } from '../../../../src/numerics/random.js';
import { realGenerator } from '../../evolution.js';
import { drawnSurface, drawStart, type Start } from '../../start.js';
import { activeDensity, type Stepper } from '../../trajectory.js';
import { rank, stateOfRank, type Trajectory } from '../../types.js';

export function surfaceEstimator(row: Trajectory): Hermitian {
  const rho = new Float64Array(row.energy.length ** 2);
  activeDensity(row, rho);
  return realGenerator(rho);
}

export function drawSurfaceStart(stepper: Stepper, row: Trajectory, stream: Stream): Start {
  const start = drawStart(stepper, row, stream);
  row.activeState = drawnSurface(start);
  return start;
}

/** The row's states keep their character through a crossing, so the active one is found again by its rank. */
export function updateStatesByRank(stepper: Stepper, row: Trajectory): boolean {
  const activeRank = rank(row.energy, row.activeState);
  const valid = stepper.updateStates(row);
  row.activeState = stateOfRank(row.energy, activeRank);
  return valid;
}
