// Classical dynamics on one adiabatic surface, at constant energy or with a thermostat.
import type { Stream } from '../../../src/numerics/random.js';
import type { RowKernel } from '../../ensemble/rows.js';
import type { Inputs } from '../inputs.js';
import { normalVector } from '../nuclei.js';
import { measurer } from '../observables.js';
import { finishStart } from '../start.js';
import { activeDensity, Stepper } from '../trajectory.js';
import { Purpose, type Trajectory } from '../types.js';
import { NoseHooverChain, type NoseHooverRow } from './parts/nose-hoover.js';
import { removeRigidMotion } from './parts/rigid-motion.js';
import { drawSurfaceStart, surfaceEstimator, updateStatesByRank } from './parts/single-surface.js';

function projectMomentum(stepper: Stepper, row: Trajectory): void {
  if (stepper.conditions.REMOVES_MOTION) removeRigidMotion(stepper, row);
  stepper.constrainMomentum(row);
}

/** What `change` does to the kinetic energy is no drift. */
function withoutDrift(stepper: Stepper, row: Trajectory, change: () => void): void {
  const before = stepper.kineticEnergy(row);
  change();
  projectMomentum(stepper, row);
  row.initialEnergy += stepper.kineticEnergy(row) - before;
}

/** The A O A of BAOAB (Leimkuhler and Matthews, Appl. Math. Res. Express 2013, 34). */
function driftWithFriction(stepper: Stepper, row: Trajectory, stream: Stream): void {
  const { scalars, lists, timestep } = stepper;
  const noise = normalVector(stream, Purpose.thermostat, row.step, row.momentum.length);
  stepper.drift(row, timestep / 2);
  stepper.constrainMomentum(row);
  withoutDrift(stepper, row, () =>
    row.momentum.set(
      row.momentum.map((p, k) => (1 - scalars.dampedShare) * p + lists.noiseSpread[k] * noise[k]),
    ),
  );
  stepper.drift(row, timestep / 2);
}

export function createKernel(...inputs: Inputs): RowKernel<NoseHooverRow> {
  const stepper = new Stepper(inputs, activeDensity);
  const { conditions } = stepper;
  const chain = conditions.NOSE_HOOVER ? new NoseHooverChain(stepper) : undefined;
  if (chain) stepper.extraEnergy = (row) => chain.energy(row as NoseHooverRow);
  return {
    start(row, stream) {
      const start = drawSurfaceStart(stepper, row, stream);
      projectMomentum(stepper, row);
      finishStart(stepper, row, start);
    },
    step(row, stream) {
      chain?.halfStep(row);
      stepper.halfKick(row);
      if (conditions.LANGEVIN) driftWithFriction(stepper, row, stream);
      else stepper.drift(row, stepper.timestep);
      const valid = updateStatesByRank(stepper, row);
      stepper.completeStep(row);
      chain?.halfStep(row);
      if (conditions.REMOVES_MOTION) withoutDrift(stepper, row, () => undefined);
      stepper.updateStatus(row, valid);
      // The errors of single steps add up without harm under friction, so only each one's size is watched.
      if (conditions.LANGEVIN) row.initialEnergy = stepper.conservedEnergy(row);
    },
    measure: measurer(stepper, surfaceEstimator),
  };
}
