// Ring-polymer molecular dynamics (Craig and Manolopoulos, J. Chem. Phys. 121, 3368, 2004), in the normal modes of
// src/tasks/dynamics/ring-polymer.ts. The springs act through the Cayley map (Korol et al., J. Chem. Phys. 151, 124103, 2019).
import { sum } from '../../../src/numerics/numbers.js';
import type { Stream } from '../../../src/numerics/random.js';
import type { RowKernel } from '../../ensemble/rows.js';
import type { Inputs } from '../inputs.js';
import { normalVector } from '../nuclei.js';
import { measurer } from '../observables.js';
import { finishStart } from '../start.js';
import { activeDensity, Stepper } from '../trajectory.js';
import type { Trajectory } from '../types.js';
import { drawSurfaceStart, surfaceEstimator } from './parts/single-surface.js';

/** The purpose of its random numbers. */
const THERMOSTAT = 7;

/** Over a step or, as the square root of that map, over half of one. */
function moveFreeRing(
  { lists, inverseMass, timestep }: Stepper,
  { position, momentum }: Trajectory,
  isHalf = false,
): void {
  lists.stiffness.forEach((stiffness, k) => {
    const s = (stiffness * inverseMass[k] * timestep ** 2) / 4;
    const [kept, time, divisor] = isHalf ? [1, timestep / 2, Math.sqrt(1 + s)] : [1 - s, timestep, 1 + s];
    const [q, p] = [position[k], momentum[k]];
    position[k] = (kept * q + time * inverseMass[k] * p) / divisor;
    momentum[k] = (kept * p - time * stiffness * q) / divisor;
  });
}

function thermostatModes(stepper: Stepper, row: Trajectory, stream: Stream): void {
  const { modeDamping, noiseSpread } = stepper.lists;
  const before = stepper.kineticEnergy(row);
  const noise = normalVector(stream, THERMOSTAT, row.step, row.momentum.length);
  row.momentum.set(row.momentum.map((p, k) => (1 - modeDamping[k]) * p + noiseSpread[k] * noise[k]));
  row.initialEnergy += stepper.kineticEnergy(row) - before;
}

export function createKernel(...inputs: Inputs): RowKernel<Trajectory> {
  const stepper = new Stepper(inputs, activeDensity);
  const { conditions, counts, lists, scalars } = stepper;
  stepper.extraEnergy = ({ position }) => sum(position.map((q, k) => (lists.stiffness[k] * q * q) / 2));
  // The centroid-virial estimator of the quantum kinetic energy.
  stepper.reportedKinetic = ({ position, gradient }) =>
    sum(position.map((q, k) => (k < counts.SHOWN_COORDINATES ? scalars.thermalEnergy : q * gradient[k]))) / 2;
  return {
    start: (row, stream) => finishStart(stepper, row, drawSurfaceStart(stepper, row, stream)),
    step(row, stream) {
      stepper.halfKick(row);
      moveFreeRing(stepper, row, conditions.THERMOSTATTED);
      if (conditions.THERMOSTATTED) {
        thermostatModes(stepper, row, stream);
        moveFreeRing(stepper, row, true);
      }
      stepper.wrap(row);
      const valid = stepper.updateStates(row);
      stepper.completeStep(row);
      stepper.updateStatus(row, valid);
      if (conditions.THERMOSTATTED) row.initialEnergy = stepper.conservedEnergy(row);
    },
    measure: measurer(stepper, surfaceEstimator),
  };
}
