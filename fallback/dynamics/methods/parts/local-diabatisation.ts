// Local diabatisation (Granucci, Persico and Toniolo, J. Chem. Phys. 114, 10608, 2001), in the split form
// c ← exp(−i E₁ dt/2) T exp(−i E₀ dt/2) c, with T the overlap of the new adiabatic states with the old.
// Couplings that are not kinetic, those of a field or of diabatic states, act in the middle too.
import type { Hermitian } from '../../../../src/numerics/matrix.js';
import {
  aliasedMixing,
  changeBasis,
  copyAmplitudes,
  evolvePhases,
  realProduct,
  zeroAmplitudes,
  type Amplitudes,
} from '../../amplitudes.js';
import { combined, evolved, flux, realGenerator } from '../../evolution.js';
import { Field } from '../../field.js';
import type { Stepper } from '../../trajectory.js';
import type { Trajectory } from '../../types.js';

/** A step of the nuclei and the amplitudes together, and what the last one did. */
export interface Integrator {
  start?(row: Trajectory): void;
  step(row: Trajectory): void;
  /** The population that went from state i to state j. */
  exchange(i: number, j: number): number;
  /** The part of that which a field caused. */
  fieldExchange(i: number, j: number): number;
  /** What hop probabilities from state i are shares of. */
  population(i: number): number;
}

/** A coupling, with the amplitudes in the middle of its action. */
interface Action {
  w: Hermitian;
  mean: Amplitudes;
}

export class LocalDiabatisation implements Integrator {
  /** The amplitudes on either side of the last step's change of basis. */
  readonly before: Amplitudes;
  readonly after: Amplitudes;
  private readonly field?: Field;
  private diabatic?: Action;
  private driven?: Action;

  constructor(private readonly stepper: Stepper) {
    this.before = zeroAmplitudes(stepper.states);
    this.after = zeroAmplitudes(stepper.states);
    if (stepper.conditions.FIELD) this.field = new Field(stepper);
  }

  step(row: Trajectory): void {
    const { stepper, before, after } = this;
    const { timestep } = stepper;
    const oldInteraction = stepper.conditions.DIABATIC ? row.interaction.slice() : undefined;
    evolvePhases(row, row.energy, timestep / 2, before);
    stepper.halfKick(row);
    stepper.drift(row, timestep);
    const valid = stepper.updateStates(row);
    if (oldInteraction) {
      this.diabatic = this.act(
        row,
        before,
        oldInteraction.map((old, at) => (old + row.interaction[at]) / 2),
      );
      copyAmplitudes(row, after);
    } else {
      changeBasis(before, stepper.overlap, after);
      row.aliasedMixing += aliasedMixing(stepper.overlap, row.energy, timestep);
    }
    if (this.field) this.drive(row, this.field);
    evolvePhases(this.field ? copyAmplitudes(row) : after, row.energy, timestep / 2, row);
    stepper.completeStep(row);
    stepper.updateStatus(row, valid);
  }

  exchange(i: number, j: number): number {
    const { before, after, diabatic } = this;
    const { overlap, states, timestep } = this.stepper;
    const own = diabatic
      ? timestep * flux(diabatic.w, diabatic.mean, i, j)
      : overlap[j * states + i] * realProduct(after, j, before, i) -
        overlap[i * states + j] * realProduct(after, i, before, j);
    return own + this.fieldExchange(i, j);
  }

  fieldExchange(i: number, j: number): number {
    return this.driven ? this.stepper.timestep * flux(this.driven.w, this.driven.mean, i, j) : 0;
  }

  population(i: number): number {
    return realProduct(this.before, i, this.before, i);
  }

  /** Leaves exp(−i coupling dt) c in the row. */
  private act(row: Trajectory, c: Amplitudes, coupling: Float64Array): Action {
    const { timestep } = this.stepper;
    const w = realGenerator(coupling);
    copyAmplitudes(evolved(c, w, timestep), row);
    row.aliasedMixing += timestep * aliasedMixing(coupling, row.energy, timestep);
    return { w, mean: combined(0.5, c, 0.5, row) };
  }

  /** The field's work is no drift of the energy. */
  private drive(row: Trajectory, field: Field): void {
    copyAmplitudes(this.after, row);
    const undriven = this.stepper.potentialEnergy(row);
    const strength = field.strength(row, row.step + 0.5);
    this.driven = this.act(
      row,
      this.after,
      field.dipole(row).map((mu) => -mu * strength),
    );
    row.initialEnergy += this.stepper.potentialEnergy(row) - undriven;
  }
}
