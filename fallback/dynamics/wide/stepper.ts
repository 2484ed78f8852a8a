// The parts of a wide row's step that the methods share: velocity Verlet, and local diabatisation in the split form
// ψ′ = exp(−i H′ dt/2) exp(−i H dt/2) ψ. A row holds ψ between the two factors, so a step diagonalises only once.
import type { Hermitian } from '../../../src/numerics/matrix.js';
import { zeroAmplitudes, type Amplitudes } from '../amplitudes.js';
import { BaseStepper } from '../base-stepper.js';
import type { Inputs } from '../inputs.js';
import { withSharedNames } from './inputs.js';
import { WideModel } from './model.js';
import { zeroMatrix } from './operator.js';
import { Propagator } from './propagator.js';
import { Surfaces } from './surfaces.js';
import type { WideTrajectory } from './types.js';
import { evolve, toUnitLength } from './vectors.js';

/** A field below this does no work that the check of the energy could notice. */
const NEGLIGIBLE_FIELD = 1e-7;

/** A phase that turns by more than this in a step is near enough to 2π to pass for none. */
export const ALIASED_PHASE = 1.5 * Math.PI;

export class WideStepper extends BaseStepper<WideTrajectory> {
  readonly model = new WideModel(this);
  /** At the row's position and time. */
  readonly surfaces = new Surfaces(this);
  /** The row's two vectors while it is worked on, in the basis of `surfaces`. */
  readonly first = zeroAmplitudes(this.states);
  readonly second = zeroAmplitudes(this.states);
  /** How far y₁ is from ψ, in time. */
  readonly halfStep = this.conditions.FIELD ? 0 : this.timestep / 2;
  private readonly propagator = new Propagator(this, this.model);
  private readonly both = [this.first, this.second];
  private readonly matrix: Hermitian = zeroMatrix(this.states);
  private readonly bra = zeroAmplitudes(this.states);
  private readonly ket = zeroAmplitudes(this.states);

  constructor(inputs: Inputs) {
    super(withSharedNames(inputs));
  }

  potentialEnergy(row: WideTrajectory): number {
    return row.commonEnergy + row.electronicEnergy;
  }

  stateNumber(_: WideTrajectory, state: number): number {
    return state;
  }

  drift(row: WideTrajectory, time: number): void {
    for (let k = 0; k < row.position.length; k++)
      row.position[k] += time * this.inverseMass[k] * row.momentum[k];
  }

  /** Of the model as it was last evaluated. */
  findStates(row: WideTrajectory): void {
    this.model.build(this.matrix, this.model.field(row, row.step));
    if (!this.surfaces.decompose(this.matrix)) row.undefined = 1;
  }

  /** Follows the drift, and counts the step. Leaves the old vectors in the basis of the new states. */
  changeStates(row: WideTrajectory): void {
    this.model.evaluate(row);
    this.load(row);
    this.propagator.advance(row, this.both);
    row.step++;
    this.findStates(row);
    this.surfaces.toEigenbasis(this.first);
    this.surfaces.toEigenbasis(this.second);
    toUnitLength(this.first);
  }

  /** The first half of a step without a thermostat. */
  move(row: WideTrajectory): void {
    this.halfKick(row);
    this.drift(row, this.timestep);
    this.changeStates(row);
  }

  /** Adds factor · Re⟨a|∇H|b⟩ to the model's next gradient, for vectors in the basis of the states. */
  addGradientTerm(a: Amplitudes, b: Amplitudes, factor: number): void {
    this.surfaces.fromEigenbasis(a, this.bra);
    if (a !== b) this.surfaces.fromEigenbasis(b, this.ket);
    this.model.addTerm(this.bra, a === b ? this.bra : this.ket, factor);
  }

  /** Sets the energy and the gradient to those of the density scale · c c† + (1 − scale) / F. */
  feel(row: WideTrajectory, c: Amplitudes, scale = 1): void {
    const levels = this.surfaces.values;
    const shift = (1 - scale) / this.states;
    row.electronicEnergy = 0;
    for (let i = 0; i < this.states; i++)
      row.electronicEnergy += (scale * (c.real[i] ** 2 + c.imaginary[i] ** 2) + shift) * levels[i];
    this.addGradientTerm(c, c, scale);
    if (shift !== 0) this.model.addTrace(shift);
    this.model.gradient(row, 1, row.gradient);
  }

  /** c ← exp(−i E time) c */
  evolve(c: Amplitudes, time: number): void {
    evolve(c, this.surfaces.values, time);
  }

  /** Once the method has set both vectors, and the force. */
  finishStart(row: WideTrajectory): void {
    this.propagator.start(row);
    this.keepStart(row);
    this.finish(row);
  }

  finishStep(row: WideTrajectory): void {
    const isLit =
      this.conditions.FIELD &&
      Math.max(Math.abs(this.model.field(row, row.step - 1)), Math.abs(this.model.field(row, row.step))) >
        NEGLIGIBLE_FIELD;
    // The field's work is no drift of the energy.
    if (isLit) row.initialEnergy = this.conservedEnergy(row);
    this.finish(row);
  }

  /** Makes `first` ψ at the row's own time, and `second` the row's second vector. */
  view(row: WideTrajectory): void {
    this.model.evaluate(row);
    this.load(row);
    this.propagator.uncorrect(row, this.first);
    this.findStates(row);
    for (const y of this.both) this.surfaces.toEigenbasis(y);
    this.evolve(this.first, -this.halfStep);
  }

  private finish(row: WideTrajectory): void {
    this.store(row);
    row.kineticEnergy = this.kineticEnergy(row);
    row.totalEnergy = row.kineticEnergy + this.potentialEnergy(row);
    this.updateStatus(row, true);
  }

  private load({ vectors }: WideTrajectory): void {
    for (let n = 0; n < 2; n++) {
      const { real, imaginary } = this.both[n];
      for (let i = 0; i < this.states; i++) {
        real[i] = vectors[4 * i + 2 * n];
        imaginary[i] = vectors[4 * i + 2 * n + 1];
      }
    }
  }

  private store({ vectors }: WideTrajectory): void {
    const { real, imaginary } = this.ket;
    for (let n = 0; n < 2; n++) {
      this.surfaces.fromEigenbasis(this.both[n], this.ket);
      for (let i = 0; i < this.states; i++) {
        vectors[4 * i + 2 * n] = real[i];
        vectors[4 * i + 2 * n + 1] = imaginary[i];
      }
    }
  }
}
