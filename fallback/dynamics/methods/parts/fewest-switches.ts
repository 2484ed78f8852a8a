// Fewest switches (Tully, J. Chem. Phys. 93, 1061, 1990): when a hop is due, and where to. See docs/methods/fssh.md.
import { Status } from '../../../../src/ensemble/fields.js';
import type { Stream } from '../../../../src/numerics/random.js';
import type { Inputs } from '../../inputs.js';
import { drawnSurface, drawnVector, drawStart, type Start } from '../../start.js';
import { activeDensity, Stepper } from '../../trajectory.js';
import { drawnFrom, stateOfRank } from '../../types.js';
import { firstThreshold, isAttemptDue, setThreshold, type AttemptColumns } from './attempts.js';
import { dampInactive, shrinkInactive } from './decoherence.js';
import { absorb, attemptHop, rescalingDirection, type HoppingRow } from './hop.js';
import { Interpolated } from './interpolated.js';
import { LocalDiabatisation, type Integrator } from './local-diabatisation.js';

export type SwitchingRow = HoppingRow & AttemptColumns;

export class FewestSwitches {
  readonly stepper: Stepper;
  readonly integrator: Integrator;
  /** The population that the last step moved from the active state to each other one, where it is positive. */
  readonly flow: Float64Array;

  constructor(inputs: Inputs) {
    this.stepper = new Stepper(inputs, activeDensity);
    this.integrator = new (this.stepper.conditions.INTERPOLATES ? Interpolated : LocalDiabatisation)(
      this.stepper,
    );
    this.flow = new Float64Array(this.stepper.states);
  }

  /** Starts the amplitudes and the active state. */
  drawStart(row: SwitchingRow, stream: Stream): Start {
    const start = drawStart(this.stepper, row, stream);
    row.real.set(drawnVector(start));
    row.activeState = drawnSurface(start);
    setThreshold(this.stepper, row, firstThreshold(stream));
    this.integrator.start?.(row);
    return start;
  }

  /** Judges the step that the integrator has just taken. */
  isDue(row: SwitchingRow, stream: Stream): boolean {
    const { stepper, integrator, flow } = this;
    if (row.status === Status.failed || stepper.conditions.NEVER_HOPS) return false;
    let sum = 0;
    for (let j = 0; j < flow.length; j++)
      sum += flow[j] = j === row.activeState ? 0 : Math.max(0, integrator.exchange(row.activeState, j));
    const share = sum / Math.max(integrator.population(row.activeState), 1e-30);
    return isAttemptDue(stepper, row, stream, share) || this.isForced(row);
  }

  target(row: SwitchingRow, uniform: number): number {
    return this.isForced(row) ? stateOfRank(row.energy, 0) : drawnFrom(this.flow, uniform);
  }

  /** Carries out an attempt, with the collapse that may follow it. */
  hopTo(row: SwitchingRow, to: number, uniform: number): void {
    const { stepper, integrator } = this;
    const { conditions } = stepper;
    // The cause is drawn in proportion to the flows that are positive.
    const byField = integrator.fieldExchange(row.activeState, to);
    const [driven, kinetic] = [byField, integrator.exchange(row.activeState, to) - byField].map((flow) =>
      Math.max(0, flow),
    );
    const isDriven = uniform * (driven + kinetic) < driven && !this.isForced(row);
    if (isDriven) absorb(stepper, row, to);
    const accepted = isDriven || attemptHop(stepper, row, to, rescalingDirection(stepper, row, to));
    if (conditions.DECOHERES && !conditions.DAMPS && (accepted || conditions.COLLAPSES_AT_ATTEMPTS))
      shrinkInactive(row, () => 0);
  }

  /** Ends a step, after any attempt. */
  damp(row: SwitchingRow): void {
    if (this.stepper.conditions.DAMPS) dampInactive(this.stepper, row);
  }

  private isForced({ energy, activeState }: SwitchingRow): boolean {
    if (!this.stepper.conditions.FORCES_HOPS) return false;
    const lowest = stateOfRank(energy, 0);
    return (
      activeState !== lowest &&
      energy[stateOfRank(energy, 1)] - energy[lowest] < this.stepper.scalars.forcingGap
    );
  }
}
