// One run of a sampler, from stop to stop.
import type { Table } from '../../../ensemble/backend.js';
import type { Snapshot } from '../../../ensemble/checkpoint.js';
import { DispatchSizer } from '../../../ensemble/dispatch-sizer.js';
import { InputError } from '../../../errors.js';
import type { ChainMark, ChainWriter } from '../../../formats/chain.js';
import { formatCount } from '../../../text.js';
import { checkConvergence, type ConvergenceCheck } from '../estimates/convergence.js';
import type { ChainPlan } from '../plan/plan.js';
import { buildFrame, recordedQuantities } from './frame.js';
import { checkUndefinedProposals, inspectFormulas, inspectWalkers } from './precision.js';
import { ChainRecord } from './record.js';
import {
  fileThinning,
  firstCheck,
  initialProgress,
  isCorrelatedWith,
  lastStep,
  samplingStop,
  warmupStops,
  type ChainProgress,
} from './schedule.js';
import { Tuner } from './tuning.js';
import { Walkers } from './walkers.js';

interface SavedChainState {
  position: ChainProgress;
  record: unknown;
  /** The last step that the job allowed. */
  last?: number;
  file?: ChainMark;
}

export class Chain {
  position: ChainProgress;
  walkers: Walkers;
  record: ChainRecord;
  readonly tuner: Tuner;
  /** The frame that later ones are compared with, to find the interval. */
  private baseline: Float64Array = new Float64Array(0);
  private convergence?: ConvergenceCheck;
  private burst = 1;
  private readonly dispatchSizer = new DispatchSizer();

  constructor(
    private readonly plan: ChainPlan,
    private readonly table: Table,
    private readonly environment: { isF32: boolean; file?: ChainWriter; signal?: AbortSignal },
  ) {
    this.position = initialProgress(plan.options);
    this.walkers = Walkers.atStart(plan);
    this.record = this.newRecord();
    this.tuner = new Tuner(plan);
  }

  /** The snapshot may be of a run with other `steps`. */
  async begin(snapshot?: Snapshot): Promise<void> {
    const mark = snapshot && this.restore(snapshot);
    await this.table.write(this.walkers.cells);
    this.table.configure(this.tuner.settings());
    const { step, warmup, thin } = this.position;
    if (step >= warmup) await this.environment.file?.begin(thin, Math.floor((step - warmup) / thin), mark);
    if (this.position.ended) await this.check();
  }

  /** Brings the chain file up to date, and returns all that `begin` needs. */
  async snapshot(): Promise<Snapshot> {
    await this.flush();
    const { state: record, arrays } = this.record.snapshot();
    const tuning = Object.entries(this.tuner.arrays).map(([name, values]) => [name, values.slice()] as const);
    return {
      state: {
        position: { ...this.position },
        record,
        last: this.last,
        file: this.environment.file?.mark,
      } satisfies SavedChainState,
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
    const { options } = this.plan;
    if (position.step >= position.warmup) {
      await this.advance(samplingStop(options, position));
      return this.recordFrame();
    }
    const { next, tuning, probing } = warmupStops(options, position, tuner);
    await this.advance(next);
    if (position.step === probing) await this.probeInterval();
    if (position.step === tuning) {
      if (tuning > 0) tuner.learn(this.walkers);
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
    await this.dispatchSizer.stepperFor(table, () => this.environment.signal?.throwIfAborted())(turn);
    const cells = await table.read(this.walkers.cells);
    if (cells !== this.walkers.cells) this.walkers = new Walkers(plan, cells);
    // Trajectories whose steps have yet to be tuned may fly anywhere.
    const allowUndefined = plan.sampler.trajectorySteps !== undefined && step <= position.warmup;
    checkUndefinedProposals(plan, this.walkers, position.turn, allowUndefined);
    [position.step, position.turn] = [step, turn];
  }

  checkConvergence(): ConvergenceCheck {
    return (this.convergence ??= checkConvergence(
      this.plan,
      this.record,
      this.walkers,
      this.position.interval,
    ));
  }

  async flush(): Promise<void> {
    const { move } = this.plan.shape.tallies;
    const tried = this.walkers.across('tried', move);
    await this.environment.file?.flush(
      this.walkers.across('accepted', move).map((n, w) => n / tried[w] || 0),
    );
  }

  private get last(): number {
    return lastStep(this.plan.options, this.position);
  }

  private restore({ state, arrays }: Snapshot): ChainMark | undefined {
    const { options } = this.plan;
    const allowed = lastStep(options, (state as SavedChainState).position);
    const { position, record, file, last = allowed } = state as SavedChainState;
    // The stops of a warm-up depend on the length of the run, so with another length it starts again.
    if (last !== allowed && position.step <= position.warmup) return undefined;
    if (allowed < position.step) {
      const asked = typeof options.steps === 'number' ? options.steps : options.steps.max;
      const taken = formatCount(asked + position.step - allowed);
      throw new InputError(
        `steps: the saved chain has already taken ${taken}, which is more than this job allows`,
      );
    }
    this.position = { ...position, ended: position.ended || position.step === allowed };
    this.walkers = new Walkers(this.plan, arrays.cells.slice());
    this.baseline = arrays.baseline;
    this.record.restore({ state: record, arrays });
    for (const [name, values] of Object.entries(this.tuner.arrays)) values.set(arrays[name]);
    return file;
  }

  private newRecord(): ChainRecord {
    return new ChainRecord(
      recordedQuantities(this.plan).length,
      this.plan.options.walkers,
      this.plan.shape.parameters,
    );
  }

  private async frame(): Promise<Float64Array[]> {
    const { shape, formulas = [] } = this.plan;
    const measures = shape.virial || formulas.length > 0;
    return buildFrame(this.plan, this.walkers, measures ? await this.table.values() : new Float64Array(0));
  }

  private async clearTallies(): Promise<void> {
    this.walkers.clearTallies();
    await this.table.write(this.walkers.cells);
  }

  /** Doubles the interval for as long as frames that far apart are still alike. */
  private async probeInterval(): Promise<void> {
    const { position } = this;
    const quantities = recordedQuantities(this.plan);
    const frame = (await this.frame()).filter(
      (_, q) => ['parameter', 'observable'].includes(quantities[q].kind) && !this.plan.unconfined[q],
    );
    if (position.probe === 0) {
      this.baseline = Float64Array.from(frame.flatMap((values) => [...values]));
      position.probe = 2;
      return;
    }
    const areAlike = isCorrelatedWith(frame, this.baseline);
    if (areAlike) position.interval = position.probe;
    position.probe = areAlike ? 2 * position.probe : -1;
  }

  /** Drops all the steps so far, and tunes the sampler again. */
  private async repeatWarmup(): Promise<void> {
    const { position, plan } = this;
    position.warmup = position.step + plan.options.warmup;
    position.probe = 0;
    if (plan.options.thin === 'auto') position.interval = 1;
    this.tuner.restart();
    await (position.step < position.warmup ? this.clearTallies() : this.endWarmup());
  }

  private async endWarmup(): Promise<void> {
    const { plan, position } = this;
    inspectWalkers(plan, this.walkers, this.environment.isF32);
    await this.clearTallies();
    position.thin = fileThinning(plan.options, position.interval, plan.space.free.length);
    position.nextCheck = firstCheck(plan.options, position);
    this.record = this.newRecord();
    this.baseline = new Float64Array(0);
    await this.environment.file?.begin(position.thin, 0);
  }

  private async recordFrame(): Promise<void> {
    const { plan, position } = this;
    const { file } = this.environment;
    const taken = position.step - position.warmup;
    this.convergence = undefined;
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
    if (position.step >= Math.min(position.nextCheck, this.last)) await this.check();
  }

  /** Ends the chain, or sets its next check, or gives it another warm-up. */
  private async check(): Promise<void> {
    const { plan, position } = this;
    const { isF32 } = this.environment;
    inspectWalkers(plan, this.walkers, isF32);
    if (isF32 && plan.formulas?.length) inspectFormulas(plan, this.walkers, await this.table.values());
    const taken = position.step - position.warmup;
    position.ended = position.step === this.last;
    position.nextCheck = position.step + taken;
    if (typeof plan.options.steps === 'number' || position.ended) return;

    const { faults, stepsNeeded } = this.checkConvergence();
    const { short, drifting, stranded, stuck } = faults;
    if (drifting && 2 * position.step + taken <= this.last) return this.repeatWarmup();
    // More steps would not bring stranded walkers in.
    position.ended = Object.keys(faults).length === 0 || (!short && (stranded ?? stuck) !== undefined);
    const wanted = short ? 1.02 * stepsNeeded : 1.5 * taken;
    position.nextCheck = position.warmup + Math.ceil(Math.max(1.1 * taken, Math.min(4 * taken, wanted)));
  }
}
