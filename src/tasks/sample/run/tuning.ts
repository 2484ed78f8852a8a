// Tunes a sampler's steps during the warm-up, by its `StepRule`. All walkers at one temperature share them.
import { shortestArc } from '../../../models/sampling/circle.js';
import { zeros } from '../../../numerics/numbers.js';
import type { ChainPlan } from '../plan/plan.js';
import type { ChainSettings } from '../../../models/sampling/kernel.js';
import type { StepRule } from '../samplers/sampler.js';
import type { Walkers } from './walkers.js';

const ROUNDS = 100;

/** The rounds after which the metric is set anew, from the rounds since the last. The rest settle the step alone. */
const METRIC_ROUNDS = [10, 20, 35, 60];

/** The change in the logarithm of a step for each unit of error in the acceptance, at first. */
const GAIN = 3;

/** How far the logarithm of a step may move. */
const LOG_RANGE = 50;

export class Tuner {
  /** All that changes, so that a snapshot can hold it. `counts` are the rounds so far, and those in the metric. */
  readonly arrays: Record<
    'scale' | 'logFactor' | 'reversals' | 'lastError' | 'means' | 'scatter' | 'counts',
    Float64Array
  >;
  /** Steps between rounds, and the number of rounds. */
  readonly interval: number;
  readonly rounds: number;
  /** Each replica has a factor for each species' step or for the one step, and then one for a probability. */
  private readonly stepFactors: number;
  private readonly tuning: StepRule['tuning'];

  constructor(private readonly plan: ChainPlan) {
    const { shape, options, settings, sampler, scales } = plan;
    const { warmup, walkers } = options;
    this.tuning = sampler.steps?.tuning;
    this.interval = Math.max(1, Math.floor(warmup / ROUNDS));
    this.rounds = this.tuning ? Math.min(ROUNDS, warmup) : 0;
    this.stepFactors = Math.max(1, shape.species);
    const factors = shape.replicas * (this.stepFactors + 1);
    const first = sampler.steps?.first(scales) ?? zeros(scales.length);
    const scale = Float64Array.from(
      settings.temperingPower.flatMap((power) => first.map((step) => step / Math.sqrt(power))),
    );
    const moments = this.tuning?.metric ? scale.length * walkers : 0;
    const [logFactor, reversals, lastError] = [0, 1, 2].map(() => new Float64Array(factors));
    const [means, scatter, counts] = [moments, scale.length, 2].map((length) => new Float64Array(length));
    this.arrays = { scale, logFactor, reversals, lastError, means, scatter, counts };
  }

  settings(): ChainSettings {
    const settings = { ...this.plan.settings, stepSize: this.stepSizes() };
    const probability = this.tuning?.probability;
    if (!probability || this.rounds === 0) return settings;
    const tuned = settings.temperingPower.map((_, rung) => this.factor(rung, this.stepFactors));
    return { ...settings, [probability.setting]: tuned };
  }

  /** Learns from the moves since the tallies were last cleared. */
  learn(walkers: Walkers): void {
    if (!this.tuning) return;
    const { targetAcceptance, probability, metric } = this.tuning;
    const { replicas, species, tallies } = this.plan.shape;
    for (let rung = 0; rung < replicas; rung++) {
      for (let n = 0; n < this.stepFactors; n++) {
        const acceptance = walkers.acceptance(species > 0 ? tallies.species + n : tallies.move, rung);
        this.adjust(this.place(rung, n), acceptance - targetAcceptance, -LOG_RANGE, LOG_RANGE);
      }
      if (!probability) continue;
      const error = walkers.acceptance(tallies[probability.tally], rung) - probability.targetAcceptance;
      this.adjust(this.place(rung, this.stepFactors), error, probability.minLogProbability, 0);
    }
    const round = ++this.arrays.counts[0];
    const ends = METRIC_ROUNDS.map((end) => Math.round((end * this.rounds) / ROUNDS));
    if (!metric || round > ends.at(-1)!) return;
    this.addToMetric(walkers);
    if (ends.includes(round)) this.setMetric();
  }

  /** Begins another warm-up, from the steps that the last one found. */
  restart(): void {
    for (const name of ['means', 'scatter', 'counts', 'reversals'] as const) this.arrays[name].fill(0);
  }

  private place(rung: number, n: number): number {
    return rung * (this.stepFactors + 1) + n;
  }

  private factor(rung: number, n: number): number {
    return Math.exp(this.arrays.logFactor[this.place(rung, n)]);
  }

  /** By replica, then dimension. */
  private stepSizes(): number[] {
    const { space, widths, shape, sampler } = this.plan;
    const dimensions = space.free.length;
    const share = sampler.steps?.maxStepOverWidth;
    return Array.from(this.arrays.scale, (scale, at) => {
      const [rung, k] = [Math.floor(at / dimensions), at % dimensions];
      if (!space.free[k]) return 0;
      const step =
        scale * this.factor(rung, shape.species > 0 ? space.speciesNumber[k % shape.parameters] : 0);
      return share === undefined ? step : Math.min(step, share * widths[k]);
    });
  }

  /** A Robbins-Monro step, whose gain falls each time that the error changes its sign. */
  private adjust(at: number, error: number, least: number, most: number): void {
    if (Number.isNaN(error)) return;
    const { logFactor, reversals, lastError } = this.arrays;
    if (error * lastError[at] < 0) reversals[at]++;
    lastError[at] = error;
    logFactor[at] = Math.max(least, Math.min(most, logFactor[at] + (GAIN * error) / (1 + reversals[at])));
  }

  /** Welford's sums, about each walker's own mean, so that the distance between separate modes does not count. */
  private addToMetric(walkers: Walkers): void {
    const { means, scatter, counts } = this.arrays;
    const dimensions = this.plan.space.free.length;
    const seen = ++counts[1];
    for (let at = 0; at < scatter.length; at++) {
      const values = walkers.byWalker('position', at % dimensions, Math.floor(at / dimensions));
      const period = this.plan.density.period?.[at % dimensions];
      for (let w = 0, cell = at * values.length; w < values.length; w++, cell++) {
        const deviation = shortestArc(values[w] - means[cell], period);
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
