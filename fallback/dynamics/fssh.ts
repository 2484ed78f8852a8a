// Fewest-switches surface hopping (Tully, J. Chem. Phys. 93, 1061, 1990). The equations are in docs/methods.md.
import type { DynamicsOptions, DynamicsSettings } from '../../src/dynamics/kernel.js';
import { Status } from '../../src/ensemble/fields.js';
import type { RowKernel } from '../ensemble/rows.js';
import { uniforms, type Stream } from '../lib/random.js';
import { realProduct } from './amplitudes.js';
import { activeDensity, attemptHop, HOP_OBSERVERS } from './hop.js';
import { measurer } from './observables.js';
import { Stepper } from './trajectory.js';
import type { HoppingTrajectory } from './types.js';

/** Purposes of random numbers. */
const EACH_ATTEMPT = 1;
const EACH_STEP = 2;

type FsshSettings = DynamicsSettings & { givenMargin: number[] };

class Fssh implements RowKernel<HoppingTrajectory> {
  readonly measure: (row: HoppingTrajectory) => number[];
  private readonly stepper: Stepper<HoppingTrajectory>;
  /** The last step's probability of a hop to each state. */
  private readonly probabilities: Float64Array;
  private readonly cumulative: boolean;
  private readonly reversesFrustrated: boolean;

  constructor(
    options: DynamicsOptions,
    private readonly settings: FsshSettings,
  ) {
    this.stepper = new Stepper(options, settings, activeDensity);
    this.measure = measurer(options, this.stepper, HOP_OBSERVERS);
    this.probabilities = new Float64Array(options.states);
    this.cumulative = options.constants.CUMULATIVE === true;
    this.reversesFrustrated = options.constants.REVERSES_FRUSTRATED === true;
  }

  start(row: HoppingTrajectory, stream: Stream): void {
    const sound = this.stepper.place(row);
    row.activeState = Math.max(0, row.real.indexOf(1));
    this.setThreshold(row, uniforms(stream, EACH_ATTEMPT, 0)[0]);
    this.stepper.launch(row, sound);
  }

  step(row: HoppingTrajectory, stream: Stream): void {
    this.stepper.step(row);
    if (row.status === Status.failed) return;
    const total = this.updateProbabilities(row.activeState);
    if (this.cumulative) {
      row.hopMargin = (1 + row.hopMargin) * (1 - total) - 1;
      if (row.hopMargin >= 0) return;
    } else if (uniforms(stream, EACH_STEP, row.step)[0] >= total) return;

    const [threshold, choice] = uniforms(stream, EACH_ATTEMPT, row.hops + row.frustratedHops + 1);
    attemptHop(this.stepper, row, this.target(choice * total), this.reversesFrustrated);
    this.setThreshold(row, threshold);
  }

  /** Each state's net gain from the active one, as a share of the active one's population. Returns their sum. */
  private updateProbabilities(active: number): number {
    const { before, after, overlap, states } = this.stepper;
    const population = Math.max(realProduct(before, active, before, active), 1e-30);
    let total = 0;
    for (let j = 0; j < states; j++) {
      const gained = overlap[j * states + active] * realProduct(after, j, before, active);
      const returned = overlap[active * states + j] * realProduct(after, active, before, j);
      total += this.probabilities[j] = gained > returned ? (gained - returned) / population : 0;
    }
    return total;
  }

  /** The first state at which the running sum of probabilities passes `level`. */
  private target(level: number): number {
    let sum = 0;
    return this.probabilities.findIndex((probability) => (sum += probability) > level);
  }

  /** The row keeps (chance of no attempt so far) / (1 − ζ) − 1, which turns negative when the attempt is due. */
  private setThreshold(row: HoppingTrajectory, drawn: number): void {
    const attempts = row.hops + row.frustratedHops;
    row.hopMargin = this.settings.givenMargin.at(attempts) ?? 1 / (1 - drawn) - 1;
  }
}

export function createKernel(options: DynamicsOptions, settings: FsshSettings): RowKernel<HoppingTrajectory> {
  return new Fssh(options, settings);
}
