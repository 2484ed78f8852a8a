// What acts on a row's two vectors between its old states and its new ones.
import type { Hermitian } from '../../../src/numerics/matrix.js';
import { zeroAmplitudes, type Amplitudes } from '../amplitudes.js';
import type { KernelInputs } from '../inputs.js';
import type { WideModel } from './model.js';
import { zeroMatrix } from './operator.js';
import { Surfaces } from './surfaces.js';
import type { WideTrajectory } from './types.js';
import { addMultiple, evolve, multiply, toUnitLength } from './vectors.js';

/**
 * The split step exp(−i H′ dt/2) exp(−i H dt/2) has dt²/8 of the commutator [H, D], where a Hamiltonian that changes
 * linearly by D has dt²/12. To transform the step by exp(−i D dt/24) makes up the difference.
 */
const CORRECTION = 1 / 24;

export class Propagator {
  private readonly matrix: Hermitian;
  private readonly states: Surfaces;
  private readonly elements: Float64Array;
  private readonly product: Amplitudes;

  constructor(
    private readonly inputs: KernelInputs,
    private readonly model: WideModel,
  ) {
    this.matrix = zeroMatrix(inputs.states);
    this.states = new Surfaces(inputs);
    this.elements = new Float64Array(inputs.counts.ELEMENTS);
    this.product = zeroAmplitudes(inputs.states);
  }

  start(row: WideTrajectory): void {
    if (this.inputs.conditions.REMEMBERS) row.lastElements.set(this.model.elements.subarray(0, -1));
  }

  /** Once the model has been evaluated at the new position, and before the step is counted. */
  advance(row: WideTrajectory, vectors: readonly Amplitudes[]): void {
    const { conditions } = this.inputs;
    if (!conditions.REMEMBERS) return;
    const { elements } = this.model;
    const { lastElements, lastChange } = row;
    for (let e = 0; e < lastElements.length; e++) {
      const change = elements[e] - lastElements[e];
      this.elements[e] = change - lastChange[e];
      lastChange[e] = change;
    }
    if (conditions.CORRECTS) this.transform(this.elements, -1, vectors);
    if (conditions.FIELD) this.drive(row, vectors);
    for (let e = 0; e < lastElements.length; e++) lastElements[e] = elements[e];
  }

  /** Undoes the transformation that the row's first vector is under. */
  uncorrect(row: WideTrajectory, y: Amplitudes): void {
    if (this.inputs.conditions.CORRECTS) this.transform(row.lastChange, 1, [y]);
  }

  /** y ← (1 ± i D dt/24) y, where D is the change of H with this one of the elements. */
  private transform(change: Float64Array, sign: number, vectors: readonly Amplitudes[]): void {
    this.model.hamiltonian.setChange(this.matrix, change);
    for (const y of vectors) {
      multiply(this.matrix, y, this.product);
      addMultiple(y, this.product, 0, sign * CORRECTION * this.inputs.timestep);
      toUnitLength(y);
    }
  }

  /** Exact exponentials of the Hamiltonian in the middle of each substep. */
  private drive(row: WideTrajectory, vectors: readonly Amplitudes[]): void {
    const { model, states, elements, matrix } = this;
    const { SUBSTEPS } = this.inputs.counts;
    for (let n = 0; n < SUBSTEPS; n++) {
      const share = (n + 0.5) / SUBSTEPS;
      for (let e = 0; e < elements.length; e++) elements[e] = row.lastElements[e] + share * row.lastChange[e];
      model.build(matrix, model.field(row, row.step + share), elements);
      states.decompose(matrix);
      for (const y of vectors) {
        states.toEigenbasis(y);
        evolve(y, states.values, this.inputs.timestep / SUBSTEPS);
        states.fromEigenbasis(y);
      }
    }
  }
}
