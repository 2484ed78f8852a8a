import type { Flags } from '../../src/tasks/dynamics/kernel/flags.js';
import type { DynamicsOptions } from '../../src/tasks/dynamics/kernel/assemble.js';
import type { Settings } from '../../src/ensemble/backend.js';
import { Status } from '../../src/ensemble/fields.js';
import { compileFormula, type CompiledFormula } from '../../src/expression/code.js';
import { compileModel, type CompiledModel } from '../../src/models/code.js';
import { times } from '../../src/numerics/numbers.js';
import { identity } from '../../src/numerics/matrix.js';
import { Bath } from './bath.js';
import { wrapIntoCell } from './cell.js';
import { Constraints } from './constraints.js';
import { ManyStates } from './many-states.js';
import { momentumProduct, push } from './nuclei.js';
import { readSource } from './sources.js';
import { twoStates } from './two-states.js';
import { rank, type Basis, type Lists, type Scalars, type Trajectory } from './types.js';

/** Fills in the real, symmetric matrix in the basis of the row's states whose energy the nuclei feel. */
export type Density = (row: Trajectory, rho: Float64Array) => void;

/** The arguments of `createKernel`. */
export type Inputs = [options: DynamicsOptions, settings: Settings, data: Float64Array];

/** The parts of a step that the methods share. */
export class Stepper {
  readonly options: DynamicsOptions;
  readonly flags: Flags;
  readonly scalars: Scalars;
  readonly lists: Lists;
  readonly data: Float64Array;
  readonly states: number;
  readonly timestep: number;
  readonly inverseMass: Float64Array;
  /** Of the last step: ⟨new i|old j⟩. */
  readonly overlap: Float64Array;
  readonly basis: Basis;
  readonly bath?: Bath;
  readonly constraints?: Constraints;
  /** What a thermostat holds of the conserved energy. */
  reservoirEnergy: (row: Trajectory) => number = () => 0;
  /** What results give as the kinetic energy. */
  reportedKinetic = (row: Trajectory): number => this.kineticEnergy(row);
  private readonly model: CompiledModel;
  private readonly matrix: Float64Array;
  private readonly rho: Float64Array;
  private readonly stoppingRule?: (row: Trajectory) => number;

  constructor(
    [options, settings, data]: Inputs,
    private readonly density: Density,
  ) {
    const { flags } = options;
    const states = flags.STATES;
    this.options = options;
    this.flags = flags;
    this.scalars = settings as Scalars;
    this.lists = settings as Lists;
    this.data = data;
    this.states = states;
    this.timestep = this.scalars.timestep;
    this.inverseMass = Float64Array.from(this.lists.inverseMass);
    this.overlap = identity(states);
    this.matrix = new Float64Array(states ** 2);
    this.rho = new Float64Array(states ** 2);
    this.model =
      options.provided?.model ??
      compileModel(options.javascript)(Float64Array.from(this.lists.modelConstant), data);
    this.basis =
      options.provided?.basis ?? (states === 2 ? twoStates : new ManyStates(states, this.lists.initialBasis));
    if (flags.BATH) this.bath = new Bath(flags, data, this.inverseMass, this.timestep);
    if (flags.STOPS_BY_FORMULA) this.stoppingRule = this.formulaOfRow('stopping_formula');
    if (!flags.CONSTRAINED) return;
    const formulas = Array.from({ length: flags.CONSTRAINTS }, (_, n) => this.formula(`constraint_${n}`));
    this.constraints = new Constraints(formulas, this.inverseMass, this.scalars.constraintTolerance);
  }

  formula(name: string): CompiledFormula {
    const { javascript, first } = this.options.formulas[name];
    return compileFormula(javascript)(this.lists.formulaConstant.slice(first));
  }

  formulaOfRow(name: string): (row: Trajectory) => number {
    const [formula, { sources }] = [this.formula(name), this.options.formulas[name]];
    return (row) => formula(sources.map((source) => readSource(this, row, source)));
  }

  /** Of every coordinate as users count them, the modes of a bath included. */
  vector(row: Trajectory, kind: 'position' | 'momentum' | 'velocity'): number[] {
    const part = kind === 'position' ? kind : 'momentum';
    const own = times(
      this.flags.SHOWN_COORDINATES,
      (k) => row[part][k] * (kind === 'velocity' ? this.inverseMass[k] : 1),
    );
    return own.concat(this.bath?.[part](row) ?? []);
  }

  /** How results number one of the row's states. */
  stateNumber(row: Trajectory, state: number): number {
    return this.flags.DIABATIC ? state : rank(row.energy, state);
  }

  /** V less its common part, at the row's position. It is overwritten by the next gradient. */
  potential(row: Trajectory): Float64Array {
    row.commonEnergy = this.model.potential(row.position, this.matrix);
    return this.matrix;
  }

  /** Makes the diabatic states the row's own. */
  adoptDiabats(row: Trajectory, v: Float64Array): void {
    row.interaction.set(v);
    for (let i = 0; i < this.states; i++) {
      row.energy[i] = v[i * this.states + i];
      row.interaction[i * this.states + i] = 0;
    }
  }

  halfKick(row: Trajectory): void {
    push(row, row.gradient, -this.timestep / 2);
  }

  drift(row: Trajectory, time: number): void {
    const normals = this.constraints?.at(row.position).normals;
    for (let k = 0; k < this.flags.OWN_COORDINATES; k++)
      row.position[k] += time * this.inverseMass[k] * row.momentum[k];
    this.bath?.flow(row);
    if (this.constraints) push(row, this.constraints.meet(row, normals), 1 / time);
    this.wrap(row);
  }

  wrap({ position }: Trajectory): void {
    if (this.flags.PERIODIC)
      wrapIntoCell(
        position.subarray(0, this.flags.SHOWN_COORDINATES),
        this.flags.CELL_AXES,
        this.lists.cellVector,
        this.lists.reciprocalVector,
      );
  }

  constrainMomentum(row: Trajectory): void {
    if (this.constraints) row.momentum.set(this.constraints.tangent(row.position, row.momentum));
  }

  /** Finds the states at the row's new position. Returns false if that fails. */
  arrive(row: Trajectory): boolean {
    const v = this.potential(row);
    if (!this.flags.DIABATIC) return this.basis.follow(row, v, this.overlap);
    this.adoptDiabats(row, v);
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
    if (this.flags.DIABATIC) this.matrix.set(rho);
    else this.basis.toDiabatic(row, rho, this.matrix);
    this.model.gradient(row.position, this.matrix, result);
    return result;
  }

  updateGradient(row: Trajectory): void {
    this.density(row, this.rho);
    this.expectedGradient(row, this.rho, row.gradient);
  }

  kineticEnergy(row: Trajectory): number {
    return (
      momentumProduct(row.momentum, row.momentum, this.inverseMass) / 2 + (this.bath ? row.hiddenKinetic : 0)
    );
  }

  potentialEnergy(row: Trajectory): number {
    this.density(row, this.rho);
    let energy = row.commonEnergy + (this.bath ? row.hiddenPotential : 0);
    for (let i = 0; i < this.states; i++) energy += this.rho[i * this.states + i] * row.energy[i];
    return energy;
  }

  conservedEnergy(row: Trajectory): number {
    return this.kineticEnergy(row) + this.potentialEnergy(row) + this.reservoirEnergy(row);
  }

  /** A stopping rule may name the state or the momentum, which a hop has changed since the step was reviewed. */
  reviewHop(row: Trajectory): void {
    const rule = this.stoppingRule?.(row) ?? 0;
    if (rule !== 0) row.status = Number.isFinite(rule) ? Status.finished : Status.failed;
  }

  /** Keeps the records that warnings come from, and ends the row if it is due. */
  review(row: Trajectory, sound: boolean): void {
    const { lowerBound, upperBound } = this.lists;
    const kinetic = this.kineticEnergy(row);
    const deviation = Math.abs(
      kinetic + this.potentialEnergy(row) + this.reservoirEnergy(row) - row.initialEnergy,
    );
    if (deviation > row.energyDrift) row.energyDrift = deviation;
    if (kinetic > row.peakKinetic) row.peakKinetic = kinetic;

    let inside = true;
    for (let k = 0; k < lowerBound.length; k++)
      inside &&= lowerBound[k] < row.position[k] && row.position[k] < upperBound[k];
    if (inside) row.entered = 1;
    const rule = this.stoppingRule?.(row) ?? 0;
    const isDefined = Number.isFinite(rule) && !(this.flags.MAY_BE_UNDEFINED && row.undefined);
    // The same bound as on a device, so that both call a runaway trajectory failed.
    if (!sound || !isDefined || !(deviation < 1e18)) row.status = Status.failed;
    else if (rule !== 0 || (row.entered && !inside)) row.status = Status.finished;
    else if (row.step >= this.scalars.lastStep) row.status = this.scalars.statusAtLastStep;
  }
}
