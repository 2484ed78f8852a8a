import { diagonal, matrixOf, rotated, transposed, type Hermitian } from '../../src/numerics/matrix.js';
import { times } from '../../src/numerics/numbers.js';
import { changeBasis, type Amplitudes } from './amplitudes.js';
import type { Stepper } from './trajectory.js';
import { stateOfRank, type Trajectory } from './types.js';

/** A row's part of the electronic density matrix, in the basis of its states. */
export type Estimator<R> = (row: R) => Hermitian;

/** A row as the observables see it: in the adiabatic basis, by rising energy. */
export interface View {
  weight: number;
  rho: Hermitian;
  occupation: number[];
  amplitudes: Amplitudes;
  energy: number[];
  /** The states as columns. */
  basis: Float64Array;
}

export function rotatedDensity(a: Float64Array, { real, imaginary }: Hermitian): Hermitian {
  return { real: rotated(a, real), imaginary: rotated(a, imaginary) };
}

export function viewOf<R extends Trajectory>(stepper: Stepper, row: R, estimator: Estimator<R>): View {
  const { conditions, basis, states } = stepper;
  stepper.bath?.catchUp(row);
  const adiabatic = conditions.DIABATIC
    ? { ...row, energy: row.energy.slice(), basis: row.basis.slice() }
    : row;
  if (conditions.DIABATIC) basis.start(adiabatic, stepper.potential(adiabatic));
  const [u, signs] = [basis.matrix(adiabatic), basis.gauge(adiabatic)];
  const order = times(states, (r) => stateOfRank(adiabatic.energy, r));
  const sorted = matrixOf(states, (i, r) => signs[order[r]] * u[i * states + order[r]]);
  const change = conditions.DIABATIC
    ? transposed(sorted)
    : matrixOf(states, (r, i) => (order[r] === i ? signs[i] : 0));
  const weight = conditions.WEIGHTED && !conditions.RECORDS ? row.weight : 1;
  const rho = rotatedDensity(change, estimator(row));
  // The weights of MASH are in its estimator.
  if (conditions.SPAWNS)
    for (const part of [rho.real, rho.imaginary]) part.set(part.map((value) => weight * value));
  const energy = order.map((i) => adiabatic.energy[i]);
  return {
    weight,
    rho,
    occupation: diagonal(rho.real),
    amplitudes: changeBasis(row, change),
    energy,
    basis: sorted,
  };
}
