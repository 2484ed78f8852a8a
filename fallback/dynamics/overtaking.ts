// The dynamics of both forms of MASH: the active state is the one with the largest population.
import { Status } from '../../src/ensemble/fields.js';
import { realProduct, type Amplitudes } from './amplitudes.js';
import { couplingVector } from './couplings.js';
import { attemptHop, couplingDirection } from './hop.js';
import { Split } from './split.js';
import type { Stepper } from './trajectory.js';
import type { Trajectory } from './types.js';

export function mostPopulated(c: Amplitudes): number {
  let state = 0;
  for (let i = 1; i < c.real.length; i++)
    if (realProduct(c, i, c, i) > realProduct(c, state, c, state)) state = i;
  return state;
}

/** The direction of motion that changes |c_a|² − |c_b|² fastest: Σ_k Re c_k* (d_ka c_a − d_kb c_b). */
function overtakingDirection(stepper: Stepper, row: Trajectory, c: Amplitudes, to: number): Float64Array {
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

export function overtakingStep(stepper: Stepper): (row: Trajectory) => void {
  const split = new Split(stepper);
  return (row) => {
    split.step(row);
    const rival = mostPopulated(split.after);
    if (rival === row.activeState || row.status === Status.failed) return;
    // Unless the rival must still be gaining, a frustrated trajectory would be reflected twice.
    let gain = 0;
    for (let i = 0; i < stepper.states; i++)
      gain += split.exchange(i, rival) - split.exchange(i, row.activeState);
    if (gain > 0) attemptHop(stepper, row, rival, overtakingDirection(stepper, row, split.after, rival));
  };
}
