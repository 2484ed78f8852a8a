// What a hopping method does with the active surface of a wide row.
import { zeroAmplitudes } from '../../../amplitudes.js';
import { logEvent, rescaleMomentum, type HopColumns } from '../../../methods/parts/hop.js';
import { ALIASED_PHASE, type WideStepper } from '../../stepper.js';
import type { WideTrajectory } from '../../types.js';

export interface WideHoppingRow extends WideTrajectory, HopColumns {
  /** The squared norm of y₁ on the active surface. y₂ is the unit vector along that part. */
  activePopulation: number;
}

/** Between `move` and `finishStep`, the stepper's second vector is the old active state in the basis of the new ones. */
export class Hopper {
  private readonly active;

  constructor(private readonly stepper: WideStepper) {
    this.active = zeroAmplitudes(stepper.states);
  }

  /** From ψ in the first vector, once the active surface is chosen. */
  finishStart(row: WideHoppingRow): void {
    this.feel(row);
    this.setVectors(row, this.stepper.halfStep);
    this.stepper.finishStart(row);
  }

  /** Takes a step of the nuclei. The active state keeps its rank, or else its character through a trivial crossing. */
  move(row: WideHoppingRow, keepsRank: boolean): void {
    const { stepper } = this;
    stepper.move(row);
    if (!keepsRank) row.activeState = stepper.surfaces.mostPopulated(stepper.second);
    if (!stepper.conditions.FIELD) row.aliasedMixing += this.aliasedMixing(row);
    this.feel(row);
    stepper.halfKick(row);
  }

  gap(row: WideHoppingRow, to: number): number {
    const levels = this.stepper.surfaces.values;
    return levels[to] - levels[row.activeState];
  }

  /** Hops if the motion along `direction` can pay `cost`. */
  attempt(row: WideHoppingRow, to: number, direction: Float64Array, cost = this.gap(row, to)): boolean {
    const accepted = rescaleMomentum(this.stepper, row, direction, cost);
    logEvent(this.stepper, row, to, this.gap(row, to), accepted);
    if (accepted) this.switchTo(row, to);
    else row.frustratedHops++;
    return accepted;
  }

  /** A hop that the field pays for. */
  absorb(row: WideHoppingRow, to: number): void {
    logEvent(this.stepper, row, to, this.gap(row, to), true);
    row.initialEnergy += this.gap(row, to);
    this.switchTo(row, to);
  }

  finishStep(row: WideHoppingRow): void {
    // The second half of this step, and the first half of the next.
    this.setVectors(row, 2 * this.stepper.halfStep);
    this.stepper.finishStep(row);
  }

  private switchTo(row: WideHoppingRow, to: number): void {
    row.activeState = to;
    row.hops++;
    this.feel(row);
  }

  private feel(row: WideHoppingRow): void {
    this.stepper.surfaces.stateAlong(this.stepper.first, row.activeState, this.active);
    this.stepper.feel(row, this.active);
  }

  private setVectors(row: WideHoppingRow, time: number): void {
    const { stepper } = this;
    stepper.evolve(stepper.first, time);
    row.activePopulation = stepper.surfaces.stateAlong(stepper.first, row.activeState, stepper.second);
  }

  private aliasedMixing(row: WideHoppingRow): number {
    const { surfaces, states, second, timestep } = this.stepper;
    let total = 0;
    for (let b = 0; b < states; b += surfaces.width)
      if (Math.abs(this.gap(row, b)) * timestep > ALIASED_PHASE)
        total += Math.sqrt(surfaces.population(second, b));
    return total;
  }
}
