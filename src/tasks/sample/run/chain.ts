// One run of a sampler, from stop to stop.
import type { Table } from '../../../ensemble/backend.js';
import type { Snapshot } from '../../../ensemble/checkpoint.js';
import { DispatchSizer } from '../../../ensemble/dispatch-sizer.js';
import { InputError } from '../../../errors.js';
import type { ChainMark, ChainWriter } from '../../../formats/chain.js';
import { formatCount } from '../../../text.js';
import { checkConvergence, type ConvergenceCheck } from '../estimates/convergence.js';
import type { ChainPlan } from '../plan/plan.js';
import { centred, centresOf } from './centres.js';
import { buildFrame, recordedQuantities } from './frame.js';
import { checkUndefinedProposals, checkFormulasInF64, checkWalkersInF64 } from './precision.js';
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

/** These keys are stored in checkpoints. */
interface SavedChainState {
  position: ChainProgress;
  record: unknown;
  /** The last step that the job allowed. */
  last?: number;
  file?: ChainMark;
}

export class Chain {
  progress: ChainProgress;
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
    this.progress = initialProgress(plan.options);
    this.walkers = Walkers.atStart(plan);
    this.record = this.newRecord();
    this.tuner = new Tuner(plan);
  }

  /** The snapshot may be of a run with other `steps`. */
  async begin(snapshot?: Snapshot): Promise<void> {
    const mark = snapshot && this.restore(snapshot);
    await this.table.write(this.walkers.cells);
    this.table.configure(this.tuner.settings());
    const { step, warmup, thin } = this.progress;
    if (step >= warmup) await this.environment.file?.begin(thin, Math.floor((step - warmup) / thin), mark);
    if (this.progress.ended) await this.checkAndSchedule();
  }

  /** Brings the chain file up to date, and returns all that `begin` needs. */
  async snapshot(): Promise<Snapshot> {
    await this.flush();
    const { state: record, arrays } = this.record.snapshot();
    const tuning = Object.entries(this.tuner.arrays).map(([name, values]) => [name, values.slice()] as const);
    return {
      state: {
        position: { ...this.progress },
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
  async advanceToNextStop(): Promise<void> {
    const { progress, tuner } = this;
    const { options } = this.plan;
    if (progress.step >= progress.warmup) {
      await this.advance(samplingStop(options, progress));
      return this.recordFrame();
    }
    const { next, tuning, probing } = warmupStops(options, progress, tuner);
    await this.advance(next);
    if (progress.step === probing) await this.probeInterval();
    if (progress.step === tuning) {
      if (tuning > 0) tuner.learn(this.walkers);
      await this.clearTallies();
      this.table.configure(tuner.settings());
    }
    if (progress.step === progress.warmup) await this.endWarmup();
  }

  /** Moves every walker on to `step`, and reads the table. */
  async advance(step: number): Promise<void> {
    const { plan, progress, table } = this;
    const { halves, replicas, longestBurst } = plan.shape;
    const steps = step - progress.step;
    // In the warm-up, each half must follow the other closely as the ensemble spreads.
    let burst = step > progress.warmup ? longestBurst : 1;
    while (steps % burst !== 0) burst--;
    if (burst !== this.burst) table.configure({ ...this.tuner.settings(), burst: (this.burst = burst) });
    const turn = progress.turn + (steps / burst) * halves * replicas;
    await this.dispatchSizer.stepperFor(table, () => this.environment.signal?.throwIfAborted())(turn);
    const cells = await table.read(this.walkers.cells);
    if (cells !== this.walkers.cells) this.walkers = new Walkers(plan, cells);
    // Trajectories whose steps have yet to be tuned may fly anywhere.
    const allowUndefined = plan.sampler.trajectorySteps !== undefined && step <= progress.warmup;
    checkUndefinedProposals(plan, this.walkers, progress.turn, allowUndefined);
    [progress.step, progress.turn] = [step, turn];
  }

  checkConvergence(): ConvergenceCheck {
    return (this.convergence ??= checkConvergence(
      this.plan,
      this.record,
      this.walkers,
      this.progress.interval,
    ));
  }

  async flush(): Promise<void> {
    const { move } = this.plan.shape.tallies;
    const tried = this.walkers.byWalker('tried', move);
    await this.environment.file?.flush(
      this.walkers.byWalker('accepted', move).map((n, w) => n / tried[w] || 0),
    );
  }

  private get last(): number {
    return lastStep(this.plan.options, this.progress);
  }

  private restore({ state, arrays }: Snapshot): ChainMark | undefined {
    const { options } = this.plan;
    const saved = state as SavedChainState;
    const allowed = lastStep(options, saved.position);
    const { position: progress, record, file, last = allowed } = saved;
    // The stops of a warm-up depend on the length of the run, so with another length it starts again.
    if (last !== allowed && progress.step <= progress.warmup) return undefined;
    if (allowed < progress.step) {
      const asked = typeof options.steps === 'number' ? options.steps : options.steps.max;
      const taken = formatCount(asked + progress.step - allowed);
      throw new InputError(
        `steps: the saved chain has already taken ${taken}, which is more than this job allows`,
      );
    }
    this.progress = { ...progress, ended: progress.ended || progress.step === allowed };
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
    const frame = buildFrame(
      this.plan,
      this.walkers,
      measures ? await this.table.values() : new Float64Array(0),
    );
    return centred(this.plan, frame, this.progress.centres);
  }

  private async clearTallies(): Promise<void> {
    this.walkers.clearTallies();
    await this.table.write(this.walkers.cells);
  }

  /** Doubles the interval for as long as frames that far apart are still alike. */
  private async probeInterval(): Promise<void> {
    const { progress, plan } = this;
    if (plan.density.period && progress.probe === 0)
      progress.centres = centresOf(plan, this.walkers.states());
    const quantities = recordedQuantities(this.plan);
    const frame = (await this.frame()).filter(
      (_, q) => ['parameter', 'observable'].includes(quantities[q].kind) && !this.plan.unconfined[q],
    );
    if (progress.probe === 0) {
      this.baseline = Float64Array.from(frame.flatMap((values) => [...values]));
      progress.probe = 2;
      return;
    }
    const areAlike = isCorrelatedWith(frame, this.baseline);
    if (areAlike) progress.interval = progress.probe;
    progress.probe = areAlike ? 2 * progress.probe : -1;
  }

  /** Drops all the steps so far, and tunes the sampler again. */
  private async repeatWarmup(): Promise<void> {
    const { progress, plan } = this;
    progress.warmup = progress.step + plan.options.warmup;
    progress.probe = 0;
    if (plan.options.thin === 'auto') progress.interval = 1;
    this.tuner.restart();
    await (progress.step < progress.warmup ? this.clearTallies() : this.endWarmup());
  }

  private async endWarmup(): Promise<void> {
    const { plan, progress } = this;
    if (this.environment.isF32) checkWalkersInF64(plan, this.walkers);
    await this.clearTallies();
    if (plan.density.period) progress.centres = centresOf(plan, this.walkers.states());
    progress.thin = fileThinning(plan.options, progress.interval, plan.space.free.length);
    progress.nextCheck = firstCheck(plan.options, progress);
    this.record = this.newRecord();
    this.baseline = new Float64Array(0);
    await this.environment.file?.begin(progress.thin, 0);
  }

  private async recordFrame(): Promise<void> {
    const { plan, progress } = this;
    const { file } = this.environment;
    const taken = progress.step - progress.warmup;
    this.convergence = undefined;
    if (taken % progress.interval === 0) {
      const frame = await this.frame();
      this.record.add(frame);
      if (file && taken % progress.thin === 0) {
        file.append(
          this.walkers.beads(),
          frame[plan.shape.parameters].map((value) => value + plan.density.offset),
        );
        if (file.isFull) await this.flush();
      }
    }
    if (progress.step >= Math.min(progress.nextCheck, this.last)) await this.checkAndSchedule();
  }

  /** Ends the chain, or sets its next check, or gives it another warm-up. */
  private async checkAndSchedule(): Promise<void> {
    const { plan, progress } = this;
    const { isF32 } = this.environment;
    if (isF32) checkWalkersInF64(plan, this.walkers);
    if (isF32 && plan.formulas?.length) checkFormulasInF64(plan, this.walkers, await this.table.values());
    const taken = progress.step - progress.warmup;
    progress.ended = progress.step === this.last;
    progress.nextCheck = progress.step + taken;
    if (typeof plan.options.steps === 'number' || progress.ended) return;

    const { faults, stepsNeeded } = this.checkConvergence();
    const { short, drifting, stranded, stuck } = faults;
    if (drifting && 2 * progress.step + taken <= this.last) return this.repeatWarmup();
    // More steps would not bring stranded walkers in.
    progress.ended = Object.keys(faults).length === 0 || (!short && (stranded ?? stuck) !== undefined);
    const wanted = short ? 1.02 * stepsNeeded : 1.5 * taken;
    progress.nextCheck = progress.warmup + Math.ceil(Math.max(1.1 * taken, Math.min(4 * taken, wanted)));
  }
}
