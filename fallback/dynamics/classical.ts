// Classical dynamics on one adiabatic surface, at constant energy or with a thermostat.
import type { RowKernel } from '../ensemble/rows.js';
import type { Stream } from '../../src/numerics/random.js';
import { activeDensity } from './hop.js';
import { Chain, type ChainedRow } from './nose-hoover.js';
import { normalVector } from './nuclei.js';
import { measurer } from './observables.js';
import { removeRigidMotion } from './rigid-motion.js';
import { launch } from './start.js';
import { arriveOnSurface, placeOnSurface, surfaceEstimator } from './surface.js';
import { Stepper, type Inputs } from './trajectory.js';
import { Purpose, type Trajectory } from './types.js';

function settleMomentum(stepper: Stepper, row: Trajectory): void {
  if (stepper.flags.REMOVES_MOTION) removeRigidMotion(stepper, row);
  stepper.constrainMomentum(row);
}

/** What `change` does to the kinetic energy is no drift. */
function onPurpose(stepper: Stepper, row: Trajectory, change: () => void): void {
  const before = stepper.kineticEnergy(row);
  change();
  settleMomentum(stepper, row);
  row.initialEnergy += stepper.kineticEnergy(row) - before;
}

/** The A O A of BAOAB (Leimkuhler and Matthews, Appl. Math. Res. Express 2013, 34). */
function driftWithFriction(stepper: Stepper, row: Trajectory, stream: Stream): void {
  const { scalars, lists, timestep } = stepper;
  const noise = normalVector(stream, Purpose.thermostat, row.step, row.momentum.length);
  stepper.drift(row, timestep / 2);
  stepper.constrainMomentum(row);
  onPurpose(stepper, row, () =>
    row.momentum.set(
      row.momentum.map((p, k) => (1 - scalars.dampedShare) * p + lists.noiseSpread[k] * noise[k]),
    ),
  );
  stepper.drift(row, timestep / 2);
}

export function createKernel(...inputs: Inputs): RowKernel<ChainedRow> {
  const stepper = new Stepper(inputs, activeDensity);
  const { flags } = stepper;
  const chain = flags.CHAINED ? new Chain(stepper) : undefined;
  if (chain) stepper.reservoirEnergy = (row) => chain.energy(row as ChainedRow);
  return {
    start(row, stream) {
      const start = placeOnSurface(stepper, row, stream);
      settleMomentum(stepper, row);
      launch(stepper, row, start);
    },
    step(row, stream) {
      chain?.halfStep(row);
      stepper.halfKick(row);
      if (flags.LANGEVIN) driftWithFriction(stepper, row, stream);
      else stepper.drift(row, stepper.timestep);
      const sound = arriveOnSurface(stepper, row);
      stepper.completeStep(row);
      chain?.halfStep(row);
      if (flags.REMOVES_MOTION) onPurpose(stepper, row, () => undefined);
      stepper.review(row, sound);
      // The errors of single steps add up without harm under friction, so only each one's size is watched.
      if (flags.LANGEVIN) row.initialEnergy = stepper.conservedEnergy(row);
    },
    measure: measurer(stepper, surfaceEstimator),
  };
}
