import { compileModel, type CompiledModel } from '../../src/models/code.js';
import { identity } from '../../src/numerics/matrix.js';
import { BaseStepper } from './base-stepper.js';
import { Bath } from './bath.js';
import { beamScalar } from './beam.js';
import { wrapIntoCell } from './cell.js';
import { Constraints } from './constraints.js';
import type { Inputs } from './inputs.js';
import { ManyStates } from './many-states.js';
import { push } from './nuclei.js';
import { twoStates } from './two-states.js';
import { rank, type Basis, type Trajectory } from './types.js';

/** Fills in the real, symmetric matrix in the basis of the row's states whose energy the nuclei feel. */
export type Density = (row: Trajectory, rho: Float64Array) => void;

export function activeDensity(row: Trajectory, rho: Float64Array): void {
  const active = row.activeState * (row.energy.length + 1);
  for (let at = 0; at < rho.length; at++) rho[at] = at === active ? 1 : 0;
}

/** The parts of a step that the methods share. */
export class Stepper extends BaseStepper<Trajectory> {
  /** Of the last step: ⟨new i|old j⟩. */
  readonly overlap: Float64Array;
  readonly basis: Basis;
  readonly bath?: Bath;
  readonly constraints?: Constraints;
  private readonly model: CompiledModel;
  private readonly matrix: Float64Array;
  private readonly rho: Float64Array;

  constructor(
    inputs: Inputs,
    private readonly density: Density,
  ) {
    super(inputs);
    const { options, conditions, counts, states, data } = this;
    this.overlap = identity(states);
    this.matrix = new Float64Array(states ** 2);
    this.rho = new Float64Array(states ** 2);
    this.model =
      options.provided?.model ??
      compileModel(options.javascript)(Float64Array.from(this.lists.modelConstant), data);
    this.basis =
      options.provided?.basis ?? (states === 2 ? twoStates : new ManyStates(states, this.lists.initialBasis));
    if (conditions.BATH) this.bath = new Bath(this);
    if (!conditions.CONSTRAINED) return;
    const formulas = Array.from({ length: counts.CONSTRAINTS }, (_, n) => this.formula(`constraint_${n}`));
    this.constraints = new Constraints(formulas, this.inverseMass, this.scalars.constraintTolerance);
  }

  /** With the modes of a bath. */
  override vector(row: Trajectory, kind: 'position' | 'momentum' | 'velocity'): number[] {
    return super.vector(row, kind).concat(this.bath?.[kind === 'position' ? kind : 'momentum'](row) ?? []);
  }

  stateNumber(row: Trajectory, state: number): number {
    return this.conditions.DIABATIC ? state : rank(row.energy, state);
  }

  /** V less its common part, at the row's position. It is overwritten by the next gradient. */
  potential(row: Trajectory): Float64Array {
    row.commonEnergy = this.model.potential(row.position, this.matrix);
    return this.matrix;
  }

  /** Makes the diabatic states the row's own. */
  useDiabaticBasis(row: Trajectory, v: Float64Array): void {
    row.interaction.set(v);
    for (let i = 0; i < this.states; i++) {
      row.energy[i] = v[i * this.states + i];
      row.interaction[i * this.states + i] = 0;
    }
  }

  drift(row: Trajectory, time: number): void {
    const normals = this.constraints?.at(row.position).normals;
    for (let k = 0; k < this.counts.OWN_COORDINATES; k++)
      row.position[k] += time * this.inverseMass[k] * row.momentum[k];
    this.bath?.flow(row);
    if (this.constraints) push(row, this.constraints.constrainPosition(row, normals), 1 / time);
    this.wrap(row);
  }

  wrap({ position, cellShift }: Trajectory): void {
    if (this.conditions.PERIODIC)
      wrapIntoCell(
        position.subarray(0, this.counts.SHOWN_COORDINATES),
        this.counts.CELL_AXES,
        this.lists.cellVector,
        this.lists.reciprocalVector,
        cellShift,
      );
  }

  constrainMomentum(row: Trajectory): void {
    if (this.constraints) row.momentum.set(this.constraints.tangent(row.position, row.momentum));
  }

  /** Finds the states at the row's new position. Returns false if that fails. */
  updateStates(row: Trajectory): boolean {
    const v = this.potential(row);
    if (!this.conditions.DIABATIC) return this.basis.follow(row, v, this.overlap);
    this.useDiabaticBasis(row, v);
    return v.every(Number.isFinite);
  }

  completeStep(row: Trajectory): void {
    this.updateGradient(row);
    this.halfKick(row);
    this.constrainMomentum(row);
    row.step++;
  }

  /** Tr(ρ ∇V), for a ρ in the basis of the row's states, at the position of the last `potential`. */
  expectedGradient(
    row: Trajectory,
    rho: Float64Array,
    result: Float64Array = new Float64Array(row.position.length),
  ): Float64Array {
    if (this.conditions.DIABATIC) this.matrix.set(rho);
    else this.basis.toDiabatic(row, rho, this.matrix);
    this.model.gradient(row.position, this.matrix, result);
    return result;
  }

  updateGradient(row: Trajectory): void {
    this.density(row, this.rho);
    this.expectedGradient(row, this.rho, row.gradient);
  }

  override kineticEnergy(row: Trajectory): number {
    return super.kineticEnergy(row) + (this.bath ? row.hiddenKinetic : 0);
  }

  potentialEnergy(row: Trajectory): number {
    this.density(row, this.rho);
    let energy = row.commonEnergy + (this.bath ? row.hiddenPotential : 0);
    for (let i = 0; i < this.states; i++) energy += this.rho[i * this.states + i] * row.energy[i];
    return energy;
  }

  protected override addedScalar(row: Trajectory, name: string): number {
    return beamScalar(this, row, name);
  }
}
