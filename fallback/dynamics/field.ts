import type { CompiledFormula } from '../../src/expression/code.js';
import { rotated, transposed } from '../../src/numerics/matrix.js';
import type { Stepper } from './trajectory.js';
import type { Trajectory } from './types.js';

/** An external field, which adds −μ ε(t) to the Hamiltonian. The dipole matrix μ is constant in the diabatic basis. */
export class Field {
  private readonly formula: CompiledFormula;
  private readonly diabaticDipole: Float64Array;

  constructor(private readonly stepper: Stepper) {
    this.formula = stepper.formula('field');
    this.diabaticDipole = Float64Array.from(stepper.lists.dipole);
  }

  /** In the basis of the row's states. */
  dipole(row: Trajectory): Float64Array {
    const { conditions, basis } = this.stepper;
    return conditions.DIABATIC
      ? this.diabaticDipole
      : rotated(transposed(basis.matrix(row)), this.diabaticDipole);
  }

  /** ε after a number of steps, which need not be whole. */
  strength(row: Trajectory, steps: number): number {
    const value = this.formula([steps * this.stepper.timestep]);
    if (Number.isFinite(value)) return value;
    row.undefined = 1;
    return 0;
  }
}
