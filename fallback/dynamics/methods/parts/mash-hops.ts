// The dynamics of both forms of MASH: the active state is the one with the largest population.
import { Status } from '../../../../src/ensemble/fields.js';
import { mostPopulated, realProduct, type Amplitudes } from '../../amplitudes.js';
import { couplingVector } from '../../couplings.js';
import type { Stepper } from '../../trajectory.js';
import { attemptHop, couplingDirection, type HoppingRow } from './hop.js';
import { LocalDiabatisation } from './local-diabatisation.js';

/** The direction of motion that changes |c_a|² − |c_b|² fastest: Σ_k Re c_k* (d_ka c_a − d_kb c_b). */
function overtakingDirection(stepper: Stepper, row: HoppingRow, c: Amplitudes, to: number): Float64Array {
  if (stepper.states === 2) return couplingDirection(stepper, row, to);
  const direction = new Float64Array(row.position.length);
  for (const [state, sign] of [
    [row.activeState, 1],
    [to, -1],
  ]) {
    for (let k = 0; k < stepper.states; k++)
      couplingVector(stepper, row, k, state).forEach(
        (d, n) => (direction[n] += sign * d * realProduct(c, k, c, state)),
      );
  }
  return direction;
}

export function mashStep(stepper: Stepper): (row: HoppingRow) => void {
  const integrator = new LocalDiabatisation(stepper);
  return (row) => {
    integrator.step(row);
    const rival = mostPopulated(integrator.after);
    if (rival === row.activeState || row.status === Status.failed) return;
    // Unless the rival must still be gaining, a frustrated trajectory would be reflected twice.
    let gain = 0;
    for (let i = 0; i < stepper.states; i++)
      gain += integrator.exchange(i, rival) - integrator.exchange(i, row.activeState);
    if (gain > 0) attemptHop(stepper, row, rival, overtakingDirection(stepper, row, integrator.after, rival));
  };
}
