// The mapping approach to surface hopping, for two states (Mannouch and Richardson, J. Chem. Phys. 158, 104111, 2023).
// The weights are those of docs/methods/mash.md.
import type { RowKernel } from '../../ensemble/rows.js';
import { amplitudeDensity, realProduct } from '../amplitudes.js';
import type { Inputs } from '../inputs.js';
import { measurer } from '../observables.js';
import { drawnVector, drawStart, finishStart } from '../start.js';
import { activeDensity, Stepper } from '../trajectory.js';
import type { HoppingRow } from './parts/hop.js';
import { mashStep } from './parts/mash-hops.js';

interface MashRow extends HoppingRow {
  coherenceWeight: number;
}

export function createKernel(...inputs: Inputs): RowKernel<MashRow> {
  const stepper = new Stepper(inputs, activeDensity);
  const { WEIGHTED, DIABATIC_START } = stepper.conditions;
  return {
    start(row, stream) {
      const start = drawStart(stepper, row, stream);
      const [side, level, phase] = start.spare;
      const u = drawnVector(start);
      row.activeState = DIABATIC_START ? Number(side < 0.5) : u.indexOf(1);
      // |S_z|. Its density is 2 |S_z| where that weight can be left to the draw.
      const height = WEIGHTED ? level : Math.sqrt(level);
      const [lower, upper] = [0, 1].map((state) =>
        Math.sqrt((1 + (state === row.activeState ? height : -height)) / 2),
      );
      row.real.set([lower, upper * Math.cos(2 * Math.PI * phase)]);
      row.imaginary[1] = upper * Math.sin(2 * Math.PI * phase);
      if (WEIGHTED) {
        // A diabatic start covers both hemispheres.
        const hemispheres = DIABATIC_START ? 2 : 1;
        const spinX = 2 * realProduct(row, 0, row, 1);
        row.weight = hemispheres * (2 * height * u[row.activeState] ** 2 + 2 * u[0] * u[1] * spinX);
        row.coherenceWeight = hemispheres * (2 * u[row.activeState] ** 2 + 3 * u[0] * u[1] * spinX);
      }
      finishStart(stepper, row, start);
    },
    step: mashStep(stepper),
    measure: measurer<MashRow>(stepper, (row) => {
      const rho = amplitudeDensity(row, WEIGHTED ? row.coherenceWeight : 0);
      for (const state of [0, 1])
        rho.real[3 * state] = state !== row.activeState ? 0 : WEIGHTED ? row.weight : 1;
      return rho;
    }),
  };
}
