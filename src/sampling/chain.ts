// One run of a sampler, from stop to stop. The stops depend on step numbers alone, so a resumed run repeats them.
import type { Table } from '../ensemble/backend.js';
import type { Snapshot } from '../ensemble/checkpoint.js';
import { Pacer } from '../ensemble/pacer.js';
import type { ChainWriter } from '../formats/chain.js';
import { correlationMatrix, meanOf } from './autocorrelation.js';
import type { ChainPlan } from './plan.js';
import { examineSuspects, inspectWalkers } from './precision.js';
import { frameOf, quantitiesOf } from './quantities.js';
import { ChainRecord } from './record.js';
import { Tuner } from './tuning.js';
import { judge, type Verdict } from './verdict.js';
import { Walkers } from './walkers.js';

/** The mean correlation that successive frames keep, which puts 3 to 6 of them in an autocorrelation time. */
const FRAME_CORRELATION = 0.5;
const LONGEST_INTERVAL = 256;
const LEAST_FRAMES = 100;

/** The size that automatic thinning aims to keep a chain file below: 64 MB. */
const MOST_FILE_NUMBERS = 2 ** 23;

/** Steps count from the one that finds each walker's density, which is step 0. */
interface Position {
  step: number;
  /** Steps of the table's rows. Each moves one of a row's walkers, once or in a burst. */
  turn: number;
  /** The warm-up ends here. A run until convergence that finds its walkers still drifting has another. */
  warmup: number;
  /** Steps between frames. While it is being found, `probe` is the next lag to try. */
  interval: number;
  probe: number;
  thin: number;
  nextCheck: number;
  ended: boolean;
}

export class Chain {
  position: Position;
  walkers: Walkers;
  record: ChainRecord;
  readonly tuner: Tuner;
  /** The frame that later ones are compared with, to find the interval. */
  private baseline: Float64Array = new Float64Array(0);
  /** Steps from the first comparison of frames to the end of the warm-up. 0 if the interval is given. */
  private readonly probeSpan: number;
  private readonly lastStep: number;
  private verdict?: Verdict;
  private burst = 1;
  private readonly pacer = new Pacer();

  constructor(
    private readonly plan: ChainPlan,
    private readonly table: Table,
    private readonly surroundings: { isSingle: boolean; file?: ChainWriter; signal?: AbortSignal },
  ) {
    const { warmup, steps, thin } = plan.options;
    const length = typeof steps === 'number' ? steps : steps.max;
    const longest = Math.min(LONGEST_INTERVAL, warmup / 2, length / LEAST_FRAMES);
    const probes = thin === 'auto' && longest >= 2;
    const interval = thin === 'auto' ? 1 : thin;
    this.probeSpan = probes ? 2 ** Math.floor(Math.log2(longest)) : 0;
    this.lastStep = warmup + length;
    this.position = {
      step: -1,
      turn: 0,
      warmup,
      interval,
      probe: 0,
      thin: interval,
      nextCheck: 0,
      ended: false,
    };
    this.walkers = Walkers.atStart(plan);
    this.record = this.newRecord();
    this.tuner = new Tuner(plan);
  }

  /** The step at which the run is likely to end. */
  get expectedEnd(): number {
    const { step, warmup, nextCheck, ended } = this.position;
    if (typeof this.plan.options.steps === 'number') return this.lastStep;
    return ended
      ? step
      : Math.min(this.lastStep, Math.max(warmup + LEAST_FRAMES * this.position.interval, nextCheck));
  }

  async begin(snapshot?: Snapshot): Promise<void> {
    if (snapshot) {
      const { position, record } = snapshot.state as { position: Position; record: unknown };
      const { arrays } = snapshot;
      this.position = { ...position };
      this.walkers = new Walkers(this.plan, arrays.cells.slice());
      this.baseline = arrays.baseline;
      this.record.restore({ state: record, arrays });
      for (const [name, values] of Object.entries(this.tuner.arrays)) values.set(arrays[name]);
    }
    await this.table.write(this.walkers.cells);
    this.table.configure(this.tuner.settings());
    const { step, warmup, thin } = this.position;
    if (step >= warmup) await this.surroundings.file?.begin(thin, Math.floor((step - warmup) / thin));
  }

  /** Brings the chain file up to date, and returns all that `begin` needs. */
  async snapshot(): Promise<Snapshot> {
    await this.flush();
    const { state: record, arrays } = this.record.snapshot();
    const tuning = Object.entries(this.tuner.arrays).map(([name, values]) => [name, values.slice()] as const);
    return {
      state: { position: { ...this.position }, record },
      arrays: {
        ...arrays,
        ...Object.fromEntries(tuning),
        cells: this.walkers.cells.slice(),
        baseline: this.baseline,
      },
    };
  }

  /** Goes to the next stop. If it is aborted, the chain is left at the last one. */
  async proceed(): Promise<void> {
    const { position, tuner } = this;
    if (position.step >= position.warmup) {
      await this.advance(Math.min(position.step + position.interval, this.lastStep));
      return this.sample();
    }
    const began = position.warmup - this.plan.options.warmup;
    const round = Math.floor((position.step - began) / tuner.interval) + 1;
    const tuning = round <= tuner.rounds ? began + round * tuner.interval : Infinity;
    const isProbing = this.probeSpan > 0 && position.probe >= 0;
    const probing = isProbing ? position.warmup - this.probeSpan + position.probe : Infinity;
    // Stops that only look for faults, and let a long warm-up be saved.
    const looking = position.step < 0 ? 0 : position.step + Math.max(LONGEST_INTERVAL, tuner.interval);
    await this.advance(Math.min(tuning, probing, looking, position.warmup));
    if (position.step === probing) await this.probeInterval();
    if (position.step === tuning) {
      if (round > 0) tuner.learn(this.walkers);
      await this.clearTallies();
      this.table.configure(tuner.settings());
    }
    if (position.step === position.warmup) await this.endWarmup();
  }

  /** Moves every walker on to `step`, and reads the table. */
  async advance(step: number): Promise<void> {
    const { plan, position, table } = this;
    const { halves, replicas, longestBurst } = plan.shape;
    const steps = step - position.step;
    // In the warm-up, each half must follow the other closely as the ensemble spreads.
    let burst = step > position.warmup ? longestBurst : 1;
    while (steps % burst !== 0) burst--;
    if (burst !== this.burst) table.configure({ ...this.tuner.settings(), burst: (this.burst = burst) });
    const turn = position.turn + (steps / burst) * halves * replicas;
    await this.pacer.follow(table, () => this.surroundings.signal?.throwIfAborted())(turn);
    this.walkers = new Walkers(plan, await table.read());
    // Leapfrog steps that have yet to be tuned may fly anywhere.
    const forgiving = plan.shape.leapfrogSteps > 0 && step <= position.warmup;
    examineSuspects(plan, this.walkers, position.turn, forgiving);
    [position.step, position.turn] = [step, turn];
  }

  judge(): Verdict {
    return (this.verdict ??= judge(this.plan, this.record, this.walkers, this.position.interval));
  }

  async flush(): Promise<void> {
    const { move } = this.plan.shape.tallies;
    const tried = this.walkers.across('tried', move);
    await this.surroundings.file?.flush(
      this.walkers.across('accepted', move).map((n, w) => n / tried[w] || 0),
    );
  }

  private newRecord(): ChainRecord {
    return new ChainRecord(
      quantitiesOf(this.plan).length,
      this.plan.options.walkers,
      this.plan.shape.parameters,
    );
  }

  private async frame(): Promise<Float64Array[]> {
    const { shape, formulas = [] } = this.plan;
    const measures = shape.virial || formulas.length > 0;
    return frameOf(this.plan, this.walkers, measures ? await this.table.values() : new Float64Array(0));
  }

  private async clearTallies(): Promise<void> {
    this.walkers.clearTallies();
    await this.table.write(this.walkers.cells);
  }

  /** Doubles the interval for as long as frames that far apart are still alike. */
  private async probeInterval(): Promise<void> {
    const { position } = this;
    const { walkers } = this.plan.options;
    const quantities = quantitiesOf(this.plan);
    const frame = (await this.frame()).filter(
      (_, q) => ['parameter', 'observable'].includes(quantities[q].kind) && !this.plan.unconfined[q],
    );
    if (position.probe === 0) {
      this.baseline = Float64Array.from(frame.flatMap((values) => [...values]));
      position.probe = 2;
      return;
    }
    const correlations = frame
      .map(
        (values, q) =>
          correlationMatrix([values, this.baseline.subarray(q * walkers, (q + 1) * walkers)])[0][1],
      )
      .filter(Number.isFinite);
    const areAlike = walkers >= 8 && meanOf(correlations) >= FRAME_CORRELATION;
    if (areAlike) position.interval = position.probe;
    position.probe = areAlike ? 2 * position.probe : -1;
  }

  /** Drops all the steps so far, and tunes the sampler again. */
  private async repeatWarmup(): Promise<void> {
    const { position, plan } = this;
    position.warmup = position.step + plan.options.warmup;
    position.probe = 0;
    if (this.probeSpan > 0) position.interval = 1;
    this.tuner.restart();
    await (position.step < position.warmup ? this.clearTallies() : this.endWarmup());
  }

  private async endWarmup(): Promise<void> {
    const { plan, position } = this;
    const { steps, thin, walkers } = plan.options;
    const { interval } = position;
    inspectWalkers(plan, this.walkers, this.surroundings.isSingle);
    await this.clearTallies();
    const frames = typeof steps === 'number' ? steps / interval : 4 * steps.autocorrelationTimes;
    const excess = (frames * walkers * (plan.space.free.length + 1)) / MOST_FILE_NUMBERS;
    if (thin === 'auto')
      position.thin = interval * Math.max(1, Math.min(Math.ceil(excess), Math.floor(frames)));
    // After each failure it waits longer.
    position.nextCheck =
      position.step + Math.max(LEAST_FRAMES * interval, position.warmup - plan.options.warmup);
    this.record = this.newRecord();
    this.baseline = new Float64Array(0);
    await this.surroundings.file?.begin(position.thin, 0);
  }

  private async sample(): Promise<void> {
    const { plan, position } = this;
    const { file, isSingle } = this.surroundings;
    const taken = position.step - position.warmup;
    this.verdict = undefined;
    if (taken % position.interval === 0) {
      const frame = await this.frame();
      this.record.add(frame);
      if (file && taken % position.thin === 0) {
        file.append(
          this.walkers.beads(),
          frame[plan.shape.parameters].map((value) => value + plan.density.offset),
        );
        if (file.isFull) await this.flush();
      }
    }
    position.ended = position.step === this.lastStep;
    if (position.step < position.nextCheck && !position.ended) return;
    inspectWalkers(plan, this.walkers, isSingle);
    position.nextCheck = position.step + taken;
    if (typeof plan.options.steps === 'number' || position.ended) return;

    const { faults, stepsNeeded } = this.judge();
    const { short, drifting, stranded, stuck } = faults;
    if (drifting && 2 * position.step + taken <= this.lastStep) return this.repeatWarmup();
    // More steps would not bring stranded walkers in.
    position.ended = Object.keys(faults).length === 0 || (!short && (stranded ?? stuck) !== undefined);
    const wanted = short ? 1.02 * stepsNeeded : 1.5 * taken;
    position.nextCheck = position.warmup + Math.ceil(Math.max(1.1 * taken, Math.min(4 * taken, wanted)));
  }
}
