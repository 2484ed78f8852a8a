// Ring-polymer molecular dynamics (Craig and Manolopoulos, J. Chem. Phys. 121, 3368, 2004), in the normal modes of
// src/dynamics/ring-polymer.ts. The springs act through the Cayley map (Korol et al., J. Chem. Phys. 151, 124103, 2019).
import { sum } from '../../src/numerics/numbers.js';
import type { RowKernel } from '../ensemble/rows.js';
import type { Stream } from '../../src/numerics/random.js';
import { activeDensity } from './hop.js';
import { normalVector } from './nuclei.js';
import { measurer } from './observables.js';
import { launch } from './start.js';
import { placeOnSurface, surfaceEstimator } from './surface.js';
import { Stepper, type Inputs } from './trajectory.js';
import { Purpose, type Trajectory } from './types.js';

/** Over a step or, as the square root of that map, over half of one. */
function moveFreeRing(
  { lists, inverseMass, timestep }: Stepper,
  { position, momentum }: Trajectory,
  isHalf: boolean,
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
  const noise = normalVector(stream, Purpose.thermostat, row.step, row.momentum.length);
  row.momentum.set(row.momentum.map((p, k) => (1 - modeDamping[k]) * p + noiseSpread[k] * noise[k]));
  row.initialEnergy += stepper.kineticEnergy(row) - before;
}

export function createKernel(...inputs: Inputs): RowKernel<Trajectory> {
  const stepper = new Stepper(inputs, activeDensity);
  const { flags, lists, scalars } = stepper;
  stepper.reservoirEnergy = ({ position }) => sum(position.map((q, k) => (lists.stiffness[k] * q * q) / 2));
  // The centroid-virial estimator of the quantum kinetic energy.
  stepper.reportedKinetic = ({ position, gradient }) =>
    sum(position.map((q, k) => (k < flags.SHOWN_COORDINATES ? scalars.thermalEnergy : q * gradient[k]))) / 2;
  return {
    start: (row, stream) => launch(stepper, row, placeOnSurface(stepper, row, stream)),
    step(row, stream) {
      stepper.halfKick(row);
      moveFreeRing(stepper, row, flags.LANGEVIN);
      if (flags.LANGEVIN) {
        thermostatModes(stepper, row, stream);
        moveFreeRing(stepper, row, true);
      }
      stepper.wrap(row);
      const sound = stepper.arrive(row);
      stepper.completeStep(row);
      stepper.review(row, sound);
      if (flags.LANGEVIN) row.initialEnergy = stepper.conservedEnergy(row);
    },
    measure: measurer(stepper, surfaceEstimator),
  };
}
