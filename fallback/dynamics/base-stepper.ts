// What narrow and wide rows share: the energies, a job's formulas, and when a row ends.
import { Status } from '../../src/ensemble/fields.js';
import { times } from '../../src/numerics/numbers.js';
import { KernelInputs, type FormulaInput, type Inputs } from './inputs.js';
import { momentumProduct, push } from './nuclei.js';
import type { BaseTrajectory } from './types.js';

export abstract class BaseStepper<R extends BaseTrajectory> extends KernelInputs {
  /** What the method itself holds of the conserved energy, as a thermostat does. */
  extraEnergy: (row: R) => number = () => 0;
  /** What results give as the kinetic energy. */
  reportedKinetic = (row: R): number => this.kineticEnergy(row);
  private readonly stoppingRule?: (row: R) => number;

  constructor(inputs: Inputs) {
    super(inputs);
    if (this.conditions.STOPS_BY_FORMULA) this.stoppingRule = this.rowFormula('stopping_formula');
  }

  /** Without the model's offset. */
  abstract potentialEnergy(row: R): number;

  /** How results number one of the row's states. */
  abstract stateNumber(row: R, state: number): number;

  rowFormula(name: string): (row: R) => number {
    const [formula, { inputs }] = [this.formula(name), this.options.formulas[name]];
    return (row) => formula(inputs.map((input) => this.read(row, input)));
  }

  /** Of every coordinate as users count them. */
  vector(row: R, kind: 'position' | 'momentum' | 'velocity'): number[] {
    const part = kind === 'position' ? kind : 'momentum';
    return times(
      this.counts.SHOWN_COORDINATES,
      (k) => row[part][k] * (kind === 'velocity' ? this.inverseMass[k] : 1),
    );
  }

  halfKick(row: R): void {
    push(row, row.gradient, -this.timestep / 2);
  }

  kineticEnergy(row: R): number {
    return momentumProduct(row.momentum, row.momentum, this.inverseMass) / 2;
  }

  conservedEnergy(row: R): number {
    return this.kineticEnergy(row) + this.potentialEnergy(row) + this.extraEnergy(row);
  }

  /** Ends a start, once the row has its energies. */
  keepStart(row: R): void {
    row.cellShift?.fill(0);
    if (this.conditions.KEEPS_START) {
      row.startPosition.set(row.position);
      row.startMomentum.set(row.momentum);
    }
    row.initialEnergy = this.conservedEnergy(row);
  }

  /** A stopping rule may name the state or the momentum, which a hop has changed since the step was checked. */
  updateStatusAfterHop(row: R): void {
    if (row.status === Status.failed) return;
    const rule = this.stoppingRule?.(row) ?? 0;
    if (rule !== 0) row.status = Number.isFinite(rule) ? Status.finished : Status.failed;
  }

  /** Keeps the records that warnings come from, and ends the row if it is due. */
  updateStatus(row: R, valid: boolean): void {
    const { lowerBound, upperBound } = this.lists;
    const kinetic = this.kineticEnergy(row);
    const deviation = Math.abs(
      kinetic + this.potentialEnergy(row) + this.extraEnergy(row) - row.initialEnergy,
    );
    if (deviation > row.energyDrift) row.energyDrift = deviation;
    if (kinetic > row.peakKinetic) row.peakKinetic = kinetic;

    let inside = true;
    for (let k = 0; k < lowerBound.length; k++)
      inside &&= lowerBound[k] < row.position[k] && row.position[k] < upperBound[k];
    if (inside) row.entered = 1;
    const rule = this.stoppingRule?.(row) ?? 0;
    const isDefined = Number.isFinite(rule) && !(this.conditions.MAY_BE_UNDEFINED && row.undefined);
    // The same bound as on a device, so that both call a runaway trajectory failed.
    if (!valid || !isDefined || !(deviation < 1e18)) row.status = Status.failed;
    else if (rule !== 0 || (row.entered && !inside)) row.status = Status.finished;
    else if (row.step >= this.scalars.lastStep) row.status = this.scalars.statusAtLastStep;
  }

  private read(row: R, input: FormulaInput): number {
    if (input.index !== undefined) {
      if (input.unwrapped) return row.position[input.index] + row.cellShift![input.index];
      const then = input.atStart ? { ...row, position: row.startPosition, momentum: row.startMomentum } : row;
      return this.vector(then, input.kind)[input.index];
    }
    const potential = (): number => this.potentialEnergy(row) + this.scalars.energyOffset;
    switch (input.kind) {
      case 't':
        return row.step * this.timestep;
      case 'state':
        return this.stateNumber(row, row.activeState);
      case 'kineticEnergy':
        return this.reportedKinetic(row);
      case 'potentialEnergy':
        return potential();
      case 'totalEnergy':
        return this.reportedKinetic(row) + potential();
      default:
        return this.addedScalar(row, input.kind);
    }
  }

  /** A name that a part of the kernel adds to those that formulas may use. */
  protected addedScalar(_: R, name: string): number {
    throw new Error(`the reference cannot read ${name}`);
  }
}
