// Tunes step sizes, the metric and the share of redrawn modes during the warm-up. All walkers at one temperature share them.
import type { ChainPlan } from '../plan/plan.js';
import type { SamplerSettings } from '../plan/settings.js';
import type { Walkers } from './walkers.js';

const ROUNDS = 100;

/** The rounds after which the metric is set anew, from the rounds since the last. The rest settle the step alone. */
const METRIC_ROUNDS = [10, 20, 35, 60];

/** The change in the logarithm of a step for each unit of error in the acceptance, at first. */
const GAIN = 3;

const INTERNAL_ACCEPTANCE = 0.4;

/** A leapfrog step must be so short that it crosses no more than one bound. */
const LEAPFROG_SHARE_OF_WIDTH = 1 / 8;

export class Tuner {
  /** All that changes, so that a snapshot can hold it. */
  readonly arrays: Record<
    'scale' | 'logFactor' | 'reversals' | 'lastError' | 'means' | 'scatter' | 'counts',
    Float64Array
  >;
  /** Steps between rounds, and the number of rounds. */
  readonly interval: number;
  readonly rounds: number;
  /** Each replica has a knob for each species' step or for the one step, and then one for its internal modes. */
  private readonly stepKnobs: number;
  private readonly tunesMetric: boolean;
  private readonly tunesModes: boolean;

  constructor(private readonly plan: ChainPlan) {
    const { shape, space, options, settings } = plan;
    const { sampler, warmup, walkers } = options;
    const tunes = 'tune' in sampler && sampler.tune;
    const isMetropolis = sampler.name === 'metropolis';
    this.interval = Math.max(1, Math.floor(warmup / ROUNDS));
    this.rounds = tunes ? Math.min(ROUNDS, warmup) : 0;
    this.stepKnobs = Math.max(1, shape.species);
    this.tunesMetric = tunes && !(isMetropolis && (space.givenStep || shape.species > 0));
    this.tunesModes = isMetropolis && shape.beads > 1 && sampler.internalRatio === undefined;
    const knobs = shape.replicas * (this.stepKnobs + 1);
    const first = this.firstSteps();
    const scale = Float64Array.from(
      settings.temperingPower.flatMap((power) => first.map((step) => step / Math.sqrt(power))),
    );
    const moments = this.tunesMetric ? scale.length * walkers : 0;
    const [logFactor, reversals, lastError] = [0, 1, 2].map(() => new Float64Array(knobs));
    const [means, scatter, counts] = [moments, scale.length, 2].map((length) => new Float64Array(length));
    this.arrays = { scale, logFactor, reversals, lastError, means, scatter, counts };
  }

  settings(): SamplerSettings {
    const { settings, space, widths, options, shape } = this.plan;
    const { sampler } = options;
    const { scale, logFactor } = this.arrays;
    const dimensions = space.free.length;
    const share = sampler.name === 'hmc' ? LEAPFROG_SHARE_OF_WIDTH : 1;
    const isGiven = 'stepSize' in sampler && sampler.stepSize !== undefined && !sampler.tune;
    const stepSize = Array.from(scale, (value, at) => {
      const [rung, k] = [Math.floor(at / dimensions), at % dimensions];
      const step =
        value *
        Math.exp(
          logFactor[this.knob(rung, shape.species > 0 ? space.speciesNumber[k % shape.parameters] : 0)],
        );
      return !space.free[k] ? 0 : isGiven ? step : Math.min(step, share * widths[k]);
    });
    const given = sampler.name === 'metropolis' ? sampler.internalRatio : 1;
    const internalRatio = settings.temperingPower.map(
      (_, rung) =>
        given ?? (this.rounds > 0 ? Math.exp(logFactor[this.knob(rung, this.stepKnobs)]) : 1 / shape.beads),
    );
    return { ...settings, stepSize, internalRatio };
  }

  /** Learns from the moves since the tallies were last cleared. */
  learn(walkers: Walkers): void {
    const { shape, options, space } = this.plan;
    const { tallies } = shape;
    const wanted = 'targetAcceptance' in options.sampler ? options.sampler.targetAcceptance : NaN;
    const modes = space.stiffness.filter(Boolean).length;
    for (let rung = 0; rung < shape.replicas; rung++) {
      for (let n = 0; n < this.stepKnobs; n++) {
        const acceptance = walkers.acceptance(shape.species > 0 ? tallies.species + n : tallies.move, rung);
        this.turn(this.knob(rung, n), acceptance - wanted, -50, 50);
      }
      if (!this.tunesModes) continue;
      const error = walkers.acceptance(tallies.internal, rung) - INTERNAL_ACCEPTANCE;
      this.turn(this.knob(rung, this.stepKnobs), error, -Math.log(modes), 0);
    }
    const round = ++this.arrays.counts[0];
    const ends = METRIC_ROUNDS.map((end) => Math.round((end * this.rounds) / ROUNDS));
    if (!this.tunesMetric || round > ends.at(-1)!) return;
    this.addToMetric(walkers);
    if (ends.includes(round)) this.setMetric();
  }

  /** Begins another warm-up, from the steps that the last one found. */
  restart(): void {
    for (const name of ['means', 'scatter', 'counts', 'reversals'] as const) this.arrays[name].fill(0);
  }

  private knob(rung: number, n: number): number {
    return rung * (this.stepKnobs + 1) + n;
  }

  private firstSteps(): number[] {
    const { space, scales, shape, settings, options } = this.plan;
    const { sampler } = options;
    if (sampler.name === 'hmc') {
      const { stepSize } = sampler;
      if (stepSize === undefined)
        return scales.map((scale) => 0.5 * scale * settings.freeDimensions ** -0.25);
      return space.stiffness.map((stiffness) => stepSize / Math.sqrt(1 + stiffness));
    }
    const { givenStep, speciesNumber, free } = space;
    const moving = free.slice(0, shape.parameters).filter(Boolean).length;
    const factor = shape.singleAtom ? 4 : 2.38 / Math.sqrt(Math.max(1, moving * settings.movementRatio));
    const stiffest = space.species.map((_, s) =>
      Math.min(...scales.filter((_, k) => free[k] && speciesNumber[k] === s)),
    );
    return scales.map((scale, k) =>
      k >= shape.parameters || !free[k]
        ? 0
        : (givenStep?.[k] ?? factor * (stiffest[speciesNumber[k]] ?? scale)),
    );
  }

  /** A Robbins-Monro step, whose gain falls each time that the error changes its sign. */
  private turn(knob: number, error: number, least: number, most: number): void {
    if (Number.isNaN(error)) return;
    const { logFactor, reversals, lastError } = this.arrays;
    if (error * lastError[knob] < 0) reversals[knob]++;
    lastError[knob] = error;
    logFactor[knob] = Math.max(
      least,
      Math.min(most, logFactor[knob] + (GAIN * error) / (1 + reversals[knob])),
    );
  }

  /** Welford's sums, about each walker's own mean, so that the distance between separate modes does not count. */
  private addToMetric(walkers: Walkers): void {
    const { means, scatter, counts } = this.arrays;
    const dimensions = this.plan.space.free.length;
    const seen = ++counts[1];
    for (let at = 0; at < scatter.length; at++) {
      const values = walkers.across('position', at % dimensions, Math.floor(at / dimensions));
      for (let w = 0, cell = at * values.length; w < values.length; w++, cell++) {
        const deviation = values[w] - means[cell];
        means[cell] += deviation / seen;
        scatter[at] += (deviation ** 2 * (seen - 1)) / seen;
      }
    }
  }

  /** Makes the steps proportional to the standard deviations, and keeps their geometric mean. */
  private setMetric(): void {
    const { scale, scatter, means, counts, reversals } = this.arrays;
    const { space, shape } = this.plan;
    const dimensions = space.free.length;
    for (let rung = 0; rung < shape.replicas; rung++) {
      const places = space.free
        .map((_, k) => rung * dimensions + k)
        .filter((at, k) => space.free[k] && scale[at] > 0 && scatter[at] > 0);
      const shift = places.reduce((sum, at) => sum + Math.log(scale[at] / Math.sqrt(scatter[at])), 0);
      for (const at of places) scale[at] = Math.sqrt(scatter[at]) * Math.exp(shift / places.length);
    }
    for (const sums of [means, scatter, reversals]) sums.fill(0);
    counts[1] = 0;
  }
}
