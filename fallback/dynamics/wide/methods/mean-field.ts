// Ehrenfest dynamics and spin mapping: the nuclei feel α ψψ† + (1 − α) / F, where α is 1 for the first.
import type { RowKernel } from '../../../ensemble/rows.js';
import { copyAmplitudes } from '../../amplitudes.js';
import type { Inputs } from '../../inputs.js';
import { measurer } from '../observables.js';
import { drawStart } from '../start.js';
import { ALIASED_PHASE, WideStepper } from '../stepper.js';
import type { WideTrajectory } from '../types.js';

export function createKernel(...inputs: Inputs): RowKernel<WideTrajectory> {
  const stepper = new WideStepper(inputs);
  const { first, second, halfStep, states } = stepper;
  const levels = stepper.surfaces.values;
  const scale = stepper.scalars.mappingScale;
  /** From ψ in the first vector. */
  const setVectors = (row: WideTrajectory): void => {
    copyAmplitudes(first, second);
    stepper.feel(row, second, scale);
    stepper.evolve(first, halfStep);
  };
  return {
    start(row, stream) {
      drawStart(stepper, row, stream);
      setVectors(row);
      stepper.finishStart(row);
    },
    step(row) {
      stepper.move(row);
      stepper.evolve(first, halfStep);
      setVectors(row);
      stepper.halfKick(row);
      const furthest = Math.max(levels[states - 1] - row.electronicEnergy, row.electronicEnergy - levels[0]);
      if (!stepper.conditions.FIELD && furthest * stepper.timestep > ALIASED_PHASE) row.aliasedMixing = 1;
      stepper.finishStep(row);
    },
    measure: measurer(stepper, { scale, hasActiveState: false }),
  };
}
