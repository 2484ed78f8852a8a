// Classical dynamics on the surface of one rank, at constant energy or with Langevin's thermostat.
import type { Stream } from '../../../../src/numerics/random.js';
import type { RowKernel } from '../../../ensemble/rows.js';
import type { Inputs } from '../../inputs.js';
import { normalVector } from '../../nuclei.js';
import { Purpose } from '../../types.js';
import { dataBlock } from '../inputs.js';
import { measurer } from '../observables.js';
import { drawnSurface, drawStart } from '../start.js';
import { WideStepper } from '../stepper.js';
import type { WideTrajectory } from '../types.js';
import { clear } from '../vectors.js';

/** The A O A of BAOAB (Leimkuhler and Matthews, Appl. Math. Res. Express 2013, 34). The heat is no drift. */
function driftWithFriction(stepper: WideStepper, row: WideTrajectory, stream: Stream): void {
  const { momentum } = row;
  const noise = normalVector(stream, Purpose.thermostat, row.step, momentum.length);
  const spread = dataBlock(stepper, 'NOISE_SPREAD_DATA', momentum.length);
  stepper.drift(row, stepper.timestep / 2);
  row.initialEnergy -= stepper.kineticEnergy(row);
  for (let k = 0; k < momentum.length; k++)
    momentum[k] = (1 - stepper.scalars.dampedShare) * momentum[k] + spread[k] * noise[k];
  row.initialEnergy += stepper.kineticEnergy(row);
  stepper.drift(row, stepper.timestep / 2);
}

export function createKernel(...inputs: Inputs): RowKernel<WideTrajectory> {
  const stepper = new WideStepper(inputs);
  const { conditions, surfaces, first, second } = stepper;
  return {
    start(row, stream) {
      drawStart(stepper, row, stream);
      row.activeState = drawnSurface(stepper, stream);
      surfaces.stateAlong(first, row.activeState, second);
      clear(first);
      stepper.feel(row, second);
      stepper.finishStart(row);
    },
    step(row, stream) {
      stepper.halfKick(row);
      if (conditions.LANGEVIN) driftWithFriction(stepper, row, stream);
      else stepper.drift(row, stepper.timestep);
      stepper.changeStates(row);
      surfaces.stateAlong(second, row.activeState, second);
      stepper.feel(row, second);
      stepper.halfKick(row);
      stepper.finishStep(row);
      // The errors of single steps add up without harm under friction, so only each one's size is watched.
      if (conditions.LANGEVIN) row.initialEnergy = row.totalEnergy;
    },
    measure: measurer(stepper, { hasActiveState: true }),
  };
}
