import type { DynamicsOptions, DynamicsSettings } from '../../src/dynamics/kernel.js';
import { Status } from '../../src/ensemble/fields.js';
import { compileJavascript, type CompiledModel } from '../../src/models/code.js';
import { aliasedMixing, changeBasis, evolvePhases, zeroAmplitudes, type Amplitudes } from './amplitudes.js';
import { ManyStates } from './many-states.js';
import { drift, kineticEnergy, push } from './nuclei.js';
import { twoStates } from './two-states.js';
import { rank, type Basis, type Trajectory } from './types.js';

/** Fills in the real, symmetric matrix in the adiabatic basis whose energy the nuclei feel. */
export type Density<R> = (row: R, rho: Float64Array) => void;

/** The step that the methods share. */
export class Stepper<R extends Trajectory> {
  /** The amplitudes on either side of the last step's change of basis, and its overlap ⟨new i|old j⟩. */
  readonly before: Amplitudes;
  readonly after: Amplitudes;
  readonly overlap: Float64Array;
  readonly inverseMass: Float64Array;
  readonly states: number;
  private readonly model: CompiledModel;
  private readonly basis: Basis;
  private readonly matrix: Float64Array;
  private readonly rho: Float64Array;

  constructor(
    { states, javascript }: DynamicsOptions,
    readonly settings: DynamicsSettings,
    private readonly density: Density<R>,
  ) {
    this.states = states;
    this.before = zeroAmplitudes(states);
    this.after = zeroAmplitudes(states);
    this.overlap = new Float64Array(states * states);
    this.matrix = new Float64Array(states * states);
    this.rho = new Float64Array(states * states);
    this.inverseMass = Float64Array.from(settings.inverseMass);
    this.model = compileJavascript(javascript)(Float64Array.from(settings.modelConstant));
    this.basis = states === 2 ? twoStates : new ManyStates(states);
  }

  /** Places the nuclei and the amplitudes. Returns whether the model has a value there. */
  place(row: R): boolean {
    row.position.set(this.settings.initialPosition);
    row.momentum.set(this.settings.initialMomentum);
    row.commonEnergy = this.model.potential(row.position, this.matrix);
    const sound = this.basis.start(row, this.matrix);
    for (let i = 0; i < this.states; i++)
      row.real[i] = rank(row.energy, i) === this.settings.initialState ? 1 : 0;
    return sound;
  }

  /** Follows `place`, once the method has set its own columns. */
  launch(row: R, sound: boolean): void {
    this.updateGradient(row);
    row.initialEnergy = kineticEnergy(row, this.inverseMass) + this.potentialEnergy(row);
    this.review(row, sound);
  }

  step(row: R): void {
    const { timestep } = this.settings;
    push(row, row.gradient, -timestep / 2);
    evolvePhases(row, row.energy, timestep / 2, this.before);
    drift(row, this.inverseMass, timestep);
    row.commonEnergy = this.model.potential(row.position, this.matrix);
    const sound = this.basis.follow(row, this.matrix, this.overlap);
    changeBasis(this.before, this.overlap, this.after);
    evolvePhases(this.after, row.energy, timestep / 2, row);
    this.updateGradient(row);
    push(row, row.gradient, -timestep / 2);
    row.step++;
    row.aliasedMixing += aliasedMixing(this.overlap, row.energy, timestep);
    this.review(row, sound);
  }

  /** Sets `result` to Tr(ρ ∇V), for a ρ in the adiabatic basis of the row that was last placed or stepped. */
  expectedGradient(row: R, rho: Float64Array, result: Float64Array): void {
    this.basis.toDiabatic(row, rho, this.matrix);
    this.model.gradient(row.position, this.matrix, result);
  }

  updateGradient(row: R): void {
    this.density(row, this.rho);
    this.expectedGradient(row, this.rho, row.gradient);
  }

  /** The diagonal of the method's density matrix. */
  occupations(row: R): number[] {
    this.density(row, this.rho);
    return Array.from(row.energy, (_, i) => this.rho[i * this.states + i]);
  }

  potentialEnergy(row: R): number {
    this.density(row, this.rho);
    let energy = row.commonEnergy;
    for (let i = 0; i < this.states; i++) energy += this.rho[i * this.states + i] * row.energy[i];
    return energy;
  }

  /** Keeps the records that warnings come from, and ends the row if it is due. */
  private review(row: R, sound: boolean): void {
    const { lowerBound, upperBound, lastStep, statusAtLastStep } = this.settings;
    const kinetic = kineticEnergy(row, this.inverseMass);
    const deviation = Math.abs(kinetic + this.potentialEnergy(row) - row.initialEnergy);
    if (deviation > row.energyDrift) row.energyDrift = deviation;
    if (kinetic > row.peakKinetic) row.peakKinetic = kinetic;

    let inside = true;
    for (let k = 0; k < row.position.length; k++) {
      inside &&= lowerBound[k] < row.position[k] && row.position[k] < upperBound[k];
    }
    if (inside) row.entered = 1;
    // The same bound as on a device, so that both call a runaway trajectory failed.
    if (!sound || !(deviation < 1e18)) row.status = Status.failed;
    else if (row.entered && !inside) row.status = Status.finished;
    else if (row.step >= lastStep) row.status = statusAtLastStep;
  }
}
