// Proposing a hop by fewest switches. `before` has the amplitudes as the step began, and `c` as it ends.
import {
  hopProbability,
  type HopProbability,
  type ProbabilityRule,
} from '../../src/models/nbra/hop-probability.js';
import type { AmplitudeRow } from './own-amplitudes.js';
import { weightedState, type Options, type Stepper } from './trajectory.js';

export interface FewestSwitchesOptions extends Options {
  probability: ProbabilityRule;
}

export class FewestSwitches {
  private readonly probability: HopProbability;

  constructor(
    private readonly stepper: Stepper,
    options: FewestSwitchesOptions,
  ) {
    this.probability = hopProbability(options.probability, stepper.settings.timestep);
  }

  /** Probabilities that add up to more than 1 are normalised. */
  propose(
    active: number,
    before: Float64Array,
    c: Float64Array,
    total: number,
    u: number,
  ): number | undefined {
    const { stepData, settings } = this.stepper;
    const weight = (j: number): number => this.probability(stepData, before, c, active, j);
    return weightedState(settings.states, weight, u * Math.max(1, total));
  }

  /** Makes a hop, if one is proposed and accepted. */
  attemptHop(
    row: AmplitudeRow,
    before: Float64Array,
    [toPropose, toAccept]: number[],
  ): 'none' | 'refused' | 'accepted' {
    const { stepper } = this;
    const { amplitudes: c, state: active } = row;
    let total = 0;
    for (let j = 0; j < stepper.settings.states; j++)
      total += this.probability(stepper.stepData, before, c, active, j);
    const target = toPropose < total ? this.propose(active, before, c, total, toPropose) : undefined;
    if (target === undefined) return 'none';
    if (!stepper.accepts(active, target, toAccept)) return 'refused';
    row.state = target;
    return 'accepted';
  }
}
