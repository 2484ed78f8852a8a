// Multi-state MASH (Runeson and Manolopoulos, J. Chem. Phys. 159, 094115, 2023): the most populated state is active.
import type { RowKernel } from '../../../ensemble/rows.js';
import { copyAmplitudes, scaleAmplitude, zeroAmplitudes } from '../../amplitudes.js';
import type { Inputs } from '../../inputs.js';
import { measurer } from '../observables.js';
import { drawStart } from '../start.js';
import { WideStepper } from '../stepper.js';
import { Hopper, type WideHoppingRow } from './parts/hopper.js';

interface Row extends WideHoppingRow {
  /** The largest other population, less the active one. */
  lead: number;
}

export function createKernel(...inputs: Inputs): RowKernel<Row> {
  const stepper = new WideStepper(inputs);
  const { surfaces, states, first: c } = stepper;
  const hopper = new Hopper(stepper);
  const [others, own] = [zeroAmplitudes(states), zeroAmplitudes(states)];
  const direction = new Float64Array(stepper.counts.COORDINATES);

  function leadOver({ activeState }: Row): number {
    let largest = 0;
    for (let i = 0; i < states; i++)
      if (i !== activeState) largest = Math.max(largest, surfaces.population(c, i));
    return largest - surfaces.population(c, activeState);
  }

  /** Adds ± Σ_k Re(c_k* d_kn c_n), where d_kn = ⟨k|∇H|n⟩ / (E_n − E_k). Degenerate states have no such coupling. */
  function addCouplings(n: number, sign: number): void {
    copyAmplitudes(c, others);
    for (let k = 0; k < states; k++)
      scaleAmplitude(
        others,
        k,
        surfaces.isDegenerateWith(n, k) ? 0 : 1 / (surfaces.values[n] - surfaces.values[k]),
      );
    surfaces.project(c, n, own);
    stepper.addGradientTerm(others, own, sign);
  }

  /** The direction of motion that changes |c_a|² − |c_b|² fastest. */
  function overtakingDirection(row: Row, rival: number): Float64Array {
    addCouplings(row.activeState, 1);
    addCouplings(rival, -1);
    return stepper.model.gradient(row, 0, direction);
  }

  return {
    start(row, stream) {
      drawStart(stepper, row, stream);
      row.activeState = surfaces.mostPopulated(c);
      row.lead = leadOver(row);
      hopper.finishStart(row);
    },
    step(row) {
      hopper.move(row, false);
      const rival = surfaces.mostPopulated(c);
      // Unless the rival must still be gaining, a frustrated trajectory would be reflected twice.
      if (rival !== row.activeState && leadOver(row) > row.lead && !row.undefined)
        hopper.attempt(row, rival, overtakingDirection(row, rival));
      row.lead = leadOver(row);
      hopper.finishStep(row);
    },
    measure: measurer(stepper, { scale: stepper.scalars.mappingScale, hasActiveState: true }),
  };
}
