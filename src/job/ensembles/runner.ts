// Runs the sweep points of a job, or a shard's part of them, and keeps the job's state up to date.
import type { Backend, Kernel, Program } from '../../ensemble/backend.js';
import { predictedRows, rowsWanted } from '../../ensemble/precision.js';
import { retrying } from '../../ensemble/retry.js';
import { runEnsemble, warmUp, type Ensemble } from '../../ensemble/run.js';
import type { Shard } from '../../ensemble/shard.js';
import { resizeEnsemble } from '../../ensemble/state.js';
import { emptySums, endedRows, type EnsembleSums, type RowCounts } from '../../ensemble/sums.js';
import { InputError } from '../../errors.js';
import { chooseBackend } from '../backends.js';
import { recordSource } from '../sources.js';
import type { RunContext, TaskResult } from '../task.js';
import { ensembleSizeOf } from './convergence.js';
import type { EnsembleJob, PointOf } from './job.js';
import { isPlanned, type EnsemblePlan, type PlannedPoint, type SolvedPoint } from './point.js';
import { ProgressTracker } from './progress.js';
import { assignedRows, costForShard } from './shards.js';
import { addWarnings, storeJobState, type JobState } from './state.js';

export class EnsembleRunner<Plan extends EnsemblePlan, Result extends TaskResult> {
  private readonly progress: ProgressTracker;
  private readonly programs = new Map<Kernel, Program>();
  /** While rows are being stepped: when the time that `steppingSeconds` has yet to count began. */
  private steppingSince?: number;
  private backend?: Backend;

  constructor(
    private readonly ensembles: EnsembleJob<Plan, Result>,
    private readonly state: JobState<PointOf<Result>>,
    private readonly shard: Shard,
    private readonly context: RunContext,
  ) {
    const costs = ensembles.points.map((point, n) => costForShard(point, n, shard));
    this.progress = new ProgressTracker(costs, context.onProgress);
    ensembles.points.forEach((point, n) => {
      if (!isPlanned(point)) return;
      const { plan } = point;
      const { ensemble } = state.points[n];
      if (ensemble) resizeEnsemble(ensemble, assignedRows(plan, n, shard).rows, plan.kernel);
      state.points[n].plan = { warnings: plan.warnings, listed: plan.listed };
    });
  }

  /** Completes the state, and returns the warnings about how that went. */
  async run(): Promise<string[]> {
    try {
      const { value, warnings } = await retrying(() => this.runPoints());
      await this.save();
      this.progress.finish();
      return [...warnings, ...value, ...(this.state.warnings ?? [])];
    } catch (error) {
      const { sources, points } = this.state;
      const hasBegun = sources.length > 0 || points.some(({ solved }) => solved);
      // A fault in the job would only come up again.
      if (hasBegun && !(error instanceof InputError)) await this.save();
      throw error;
    }
  }

  /** It is chosen by the whole job, so that every shard and every restart makes the same choice. */
  private async openBackend(): Promise<{ backend: Backend; warning?: string }> {
    const { ensembles, context, shard } = this;
    const plans = ensembles.points
      .filter(isPlanned)
      .map(({ plan }) => ({ ...plan, trajectories: ensembleSizeOf(plan) }));
    const backend = await ensembles.ownBackend?.(plans, shard, context);
    if (backend) return { backend };
    const name = plans.length > 0 ? context.backend : 'cpu';
    return chooseBackend(name, ensembles.workload(plans), context.threads);
  }

  /** Returns the warnings about the choice of backend. */
  private async runPoints(): Promise<string[]> {
    const { signal, checkpoints } = this.context;
    signal?.throwIfAborted();
    const { backend, warning } = await this.openBackend();
    this.backend = backend;
    this.programs.clear();
    try {
      for (const [n, point] of this.ensembles.points.entries()) {
        signal?.throwIfAborted();
        await (isPlanned(point) ? this.runPlanned(point, n, backend) : this.solve(point, n));
        if (checkpoints?.isDue()) await this.save();
      }
      return warning ? [warning] : [];
    } finally {
      await backend.close();
    }
  }

  private async solve(point: SolvedPoint<PointOf<Result>>, n: number): Promise<void> {
    if (this.shard.index > 0) return;
    const onFraction = (fraction: number): void => this.progress.reportFraction(n, fraction, 0);
    this.state.points[n].solved ??= await this.timed(() => point.solve(this.context.signal, onFraction));
    this.progress.reportFraction(n, 1, 1);
  }

  private async runPlanned({ plan, seed }: PlannedPoint<Plan>, n: number, backend: Backend): Promise<void> {
    const { settings, data, stride } = plan;
    const { first, rows, records } = assignedRows(plan, n, this.shard);
    const ensemble: Ensemble = { seed, point: n, rows, settings, data, stride, lastStep: settings.lastStep };
    const ended = await this.stepRows(plan, { ...ensemble, first }, backend);
    const size = ensembleSizeOf(plan);
    const allRows = typeof size === 'number' ? size : ended;
    if (records) await this.recordRows(plan, { ...ensemble, rows: allRows }, backend);
    if (rows > 0) this.progress.reportFraction(n, 1, ended);
  }

  /** Runs the rows that the state still lacks, and returns how many have then ended. */
  private async stepRows(plan: Plan, ensemble: Ensemble, backend: Backend): Promise<number> {
    const { signal, batchSize, checkpoints } = this.context;
    const { kernel, provider } = plan;
    const state = (this.state.points[ensemble.point].ensemble ??= { sums: emptySums(kernel.measured) });
    const wanted = (sums: EnsembleSums): number => this.rowsToReach(plan, ensemble, sums);
    if (wanted(state.sums) > endedRows(state.sums.counts)) {
      const isNew = !this.programs.has(kernel);
      const program = await this.compile(kernel, backend);
      if (isNew && !provider) await warmUp(program, ensemble);
      recordSource(this.state, backend.info);
      // The journal of evaluations is of use only beside a checkpoint, which says what job it belongs to.
      if (provider?.expensive) await this.save();
      const saving = checkpoints && { isDue: () => checkpoints.isDue(), save: () => this.save() };
      const onCounts = (counts: RowCounts): void => this.progress.reportCounts(ensemble.point, counts);
      const controls = { signal, batchSize, state, wanted, saving, onCounts };
      await this.timed(() => runEnsemble(program, kernel.measured, ensemble, controls));
    }
    return endedRows(state.sums.counts);
  }

  /** In a run to a precision, the rows to have before the sums are judged again. Otherwise all. */
  private rowsToReach(plan: Plan, { point, rows }: Ensemble, sums: EnsembleSums): number {
    const size = ensembleSizeOf(plan);
    if (typeof size === 'number' || rows === 0) return rows;
    const wanted = rowsWanted(sums, plan.probabilities, size);
    this.progress.expectRows(point, Math.max(wanted, predictedRows(sums, plan.probabilities, size)));
    return wanted;
  }

  private async recordRows(plan: Plan, ensemble: Ensemble, backend: Backend): Promise<void> {
    const state = this.state.points[ensemble.point];
    if (!this.ensembles.record || state.recorded?.rows === ensemble.rows) return;
    const compile = (kernel: Kernel): Promise<Program> => this.compile(kernel, backend);
    const point = await this.ensembles.record(plan, ensemble, compile, this.context.signal);
    state.recorded = { rows: ensemble.rows, point };
  }

  private async compile(kernel: Kernel, backend: Backend): Promise<Program> {
    const program =
      this.programs.get(kernel) ??
      (await (this.ensembles.compile?.(backend, kernel) ?? backend.compile(kernel)));
    this.programs.set(kernel, program);
    return program;
  }

  private async timed<T>(work: () => Promise<T>): Promise<T> {
    this.steppingSince = performance.now();
    try {
      return await work();
    } finally {
      this.countSteppingTime();
      this.steppingSince = undefined;
    }
  }

  private countSteppingTime(): void {
    if (this.steppingSince === undefined) return;
    const now = performance.now();
    this.state.steppingSeconds += (now - this.steppingSince) / 1000;
    this.steppingSince = now;
  }

  private async save(): Promise<void> {
    this.countSteppingTime();
    addWarnings(this.state, this.backend?.warnings);
    await this.context.checkpoints?.save(storeJobState(this.state, this.ensembles.points));
  }
}
