import { isDegenerate } from '../../src/numerics/degeneracy.js';
import { matrixOf } from '../../src/numerics/matrix.js';
import type { Stepper } from './trajectory.js';
import type { Trajectory } from './types.js';

/** ⟨i|∇V|j⟩, in the basis of the row's states. */
export function gradientElement(stepper: Stepper, row: Trajectory, i: number, j: number): Float64Array {
  return stepper.expectedGradient(
    row,
    matrixOf(stepper.states, (a, b) => (Number(a === i && b === j) + Number(a === j && b === i)) / 2),
  );
}

/** d_ij = ⟨i|∇V|j⟩ / (E_j − E_i). Degenerate states have none. */
export function couplingVector(stepper: Stepper, row: Trajectory, i: number, j: number): Float64Array {
  const gap = isDegenerate([row.energy[j], row.energy[i]], 0, 'f64')
    ? Infinity
    : row.energy[j] - row.energy[i];
  return gradientElement(stepper, row, i, j).map((element) => element / gap);
}
