// The two states of an attempted hop: the direction of its impulse, and whether a field is its cause.
import type { Hermitian } from '../../../../../src/numerics/matrix.js';
import { zeroAmplitudes, type Amplitudes } from '../../../amplitudes.js';
import { zeroMatrix } from '../../operator.js';
import type { WideStepper } from '../../stepper.js';
import { addMultiple, imaginaryOverlap, multiply, realOverlap, toUnitLength } from '../../vectors.js';
import type { WideHoppingRow } from './hopper.js';

export class Transition {
  private readonly from: Amplitudes;
  private readonly to: Amplitudes;
  private readonly product: Amplitudes;
  private readonly gradient: Float64Array;
  private readonly matrix: Hermitian;

  constructor(private readonly stepper: WideStepper) {
    this.from = zeroAmplitudes(stepper.states);
    this.to = zeroAmplitudes(stepper.states);
    this.product = zeroAmplitudes(stepper.states);
    this.gradient = new Float64Array(stepper.counts.COORDINATES);
    this.matrix = zeroMatrix(stepper.states);
  }

  /** The direction that the job chose. */
  direction(row: WideHoppingRow, target: number): Float64Array {
    const { stepper, from, to } = this;
    const { conditions, surfaces, first, second } = stepper;
    if (conditions.ALONG_COUPLING) {
      // Near a conical intersection the coupling turns with the states, so these are the states of mid-step.
      this.projectOldState(row, target);
      addMultiple(from, second, 1);
      toUnitLength(from);
      addMultiple(to, from, -realOverlap(from, to), -imaginaryOverlap(from, to));
      stepper.addGradientTerm(from, to, 1);
    } else if (conditions.ALONG_GRADIENT_DIFFERENCE) {
      surfaces.stateAlong(first, row.activeState, from);
      surfaces.stateAlong(first, target, to);
      stepper.addGradientTerm(to, to, 1);
      stepper.addGradientTerm(from, from, -1);
    } else return row.momentum;
    return stepper.model.gradient(row, 0, this.gradient);
  }

  /** Draws the cause in proportion to how much the field and the nuclei changed the coupling in the last step. */
  isDriven(row: WideHoppingRow, target: number, uniform: number): boolean {
    const { model, surfaces, counts } = this.stepper;
    if (!model.dipole) return false;
    this.projectOldState(row, target);
    surfaces.fromEigenbasis(this.from);
    surfaces.fromEigenbasis(this.to);
    const field = (substep: number): number => model.field(row, row.step - 1 + substep / counts.SUBSTEPS);
    let variation = 0;
    for (let n = 0; n < counts.SUBSTEPS; n++) variation += Math.abs(field(n + 1) - field(n));
    model.dipole.set(this.matrix, model.elements);
    const driven = variation * this.coupling();
    model.hamiltonian.setChange(this.matrix, row.lastChange);
    return uniform * (driven + this.coupling()) < driven;
  }

  /** The old active state's parts on the two new surfaces share its phase, so their coupling has no arbitrary one. */
  private projectOldState(row: WideHoppingRow, target: number): void {
    const { surfaces, second } = this.stepper;
    surfaces.project(second, row.activeState, this.from);
    surfaces.project(second, target, this.to);
    toUnitLength(this.from);
    toUnitLength(this.to);
  }

  /** |⟨to|matrix|from⟩| */
  private coupling(): number {
    multiply(this.matrix, this.from, this.product);
    return Math.hypot(realOverlap(this.to, this.product), imaginaryOverlap(this.to, this.product));
  }
}
