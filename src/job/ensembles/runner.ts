// Runs the sweep points of a job, or a shard's part of them, into a ledger.
import type { Backend, Kernel, Program } from '../../ensemble/backend.js';
import { retrying } from '../../ensemble/retry.js';
import { runEnsemble, warmUp, type Ensemble } from '../../ensemble/run.js';
import type { Shard } from '../../ensemble/shard.js';
import { emptySums, endedRows, type EnsembleSums } from '../../ensemble/sums.js';
import { InputError } from '../../errors.js';
import { chooseBackend, type Choice } from '../backends.js';
import { recordSource } from '../sources.js';
import type { RunContext } from '../task.js';
import { outlook, sizeOf } from './convergence.js';
import type { EnsemblePlan, Work } from './job.js';
import { isPlanned, type PlannedPoint, type SolvedPoint } from './point.js';
import { Meter } from './progress.js';
import { shareOf, workloadOf } from './shards.js';
import { noteWarnings, resize, snapshotOf, type Ledger } from './state.js';

export class PointRunner<P extends EnsemblePlan> {
  private readonly meter: Meter;
  private readonly programs = new Map<Kernel, Program>();
  /** When the time that the ledger has yet to count began, while rows are being stepped. */
  private since?: number;
  private backend?: Backend;

  constructor(
    private readonly work: Work<P>,
    private readonly ledger: Ledger,
    private readonly shard: Shard,
    private readonly context: RunContext,
  ) {
    const { points } = work;
    this.meter = new Meter(
      points.map((point, n) => workloadOf(point, n, shard)),
      context.onProgress,
    );
    points.forEach((point, n) => {
      if (!isPlanned(point)) return;
      const [entry, { kernel, warnings, listed }] = [ledger.entries[n], point.plan];
      if (entry.standing) resize(entry.standing, shareOf(point, n, shard).rows, kernel);
      entry.plan = { warnings, listed };
    });
  }

  /** Completes the ledger, and returns the warnings about how that went. */
  async run(): Promise<string[]> {
    try {
      const { value, warnings } = await retrying(() => this.attempt());
      await this.save();
      this.meter.finish();
      return [...warnings, ...value, ...(this.ledger.warnings ?? [])];
    } catch (error) {
      const { sources, entries } = this.ledger;
      const hasBegun = sources.length > 0 || entries.some(({ solved }) => solved);
      // A fault in the job would only come up again.
      if (hasBegun && !(error instanceof InputError)) await this.save();
      throw error;
    }
  }

  private async choose(plans: P[]): Promise<Choice> {
    const { context, shard } = this;
    const backend = await this.work.ownBackend?.(plans, shard, context);
    if (backend) return { backend };
    return chooseBackend(
      plans.length > 0 ? context.backend : 'cpu',
      this.work.workload(plans),
      context.threads,
    );
  }

  private async attempt(): Promise<string[]> {
    const { signal, checkpoints } = this.context;
    signal?.throwIfAborted();
    // By the whole job, so that every shard and every restart makes the same choice.
    const plans = this.work.points
      .filter(isPlanned)
      .map(({ plan }) => ({ ...plan, trajectories: sizeOf(plan) }));
    const { backend, warning } = await this.choose(plans);
    this.backend = backend;
    this.programs.clear();
    try {
      for (const [n, point] of this.work.points.entries()) {
        signal?.throwIfAborted();
        await (isPlanned(point) ? this.runPlanned(point, n, backend) : this.solve(point, n));
        if (checkpoints?.isDue()) await this.save();
      }
      return warning ? [warning] : [];
    } finally {
      await backend.close();
    }
  }

  private async solve(point: SolvedPoint, n: number): Promise<void> {
    if (this.shard.index > 0) return;
    const onFraction = (fraction: number): void => this.meter.report(n, fraction, 0);
    this.ledger.entries[n].solved ??= await this.timed(() => point.solve(this.context.signal, onFraction));
    this.meter.report(n, 1, 1);
  }

  private async runPlanned(point: PlannedPoint<P>, n: number, backend: Backend): Promise<void> {
    const { signal, batchSize, checkpoints } = this.context;
    const { plan, seed } = point;
    const { kernel, settings, data, stride } = plan;
    const { first, rows, records } = shareOf(point, n, this.shard);
    const size = sizeOf(plan);
    const ensemble: Ensemble = { seed, point: n, rows, settings, data, stride, lastStep: settings.lastStep };
    const entry = this.ledger.entries[n];
    const standing = (entry.standing ??= { sums: emptySums(kernel.measured) });
    const wanted = (sums: EnsembleSums): number => {
      if (typeof size === 'number' || rows === 0) return rows;
      const { wanted, foreseen } = outlook(plan, size, sums);
      this.meter.expect(n, foreseen);
      return wanted;
    };
    const compile = async (code: Kernel): Promise<Program> => {
      const program =
        this.programs.get(code) ?? (await (this.work.compile?.(backend, code) ?? backend.compile(code)));
      this.programs.set(code, program);
      return program;
    };

    if (wanted(standing.sums) > endedRows(standing.sums.counts)) {
      if (!this.programs.has(kernel) && !plan.provider) await warmUp(await compile(kernel), ensemble);
      const program = await compile(kernel);
      recordSource(this.ledger, backend.info);
      // The journal of evaluations is of use only beside a checkpoint, which says what job it belongs to.
      if (plan.provider?.expensive) await this.save();
      const saving = checkpoints && { isDue: () => checkpoints.isDue(), save: () => this.save() };
      const onTally = this.meter.count.bind(this.meter, n);
      const controls = { signal, batchSize, standing, wanted, saving, onTally };
      await this.timed(() => runEnsemble(program, kernel.measured, { ...ensemble, first }, controls));
    }
    const ended = endedRows(standing.sums.counts);
    const all = typeof size === 'number' ? size : ended;
    if (records && this.work.record && entry.recorded?.rows !== all)
      entry.recorded = {
        rows: all,
        point: await this.work.record(point, { ...ensemble, rows: all }, compile, signal),
      };
    if (rows > 0) this.meter.report(n, 1, ended);
  }

  private async timed<T>(work: () => Promise<T>): Promise<T> {
    this.since = performance.now();
    try {
      return await work();
    } finally {
      this.countTime();
      this.since = undefined;
    }
  }

  private countTime(): void {
    if (this.since === undefined) return;
    const now = performance.now();
    this.ledger.steppingSeconds += (now - this.since) / 1000;
    this.since = now;
  }

  private async save(): Promise<void> {
    this.countTime();
    noteWarnings(this.ledger, this.backend?.warnings);
    await this.context.checkpoints?.save(snapshotOf(this.ledger, this.work.points));
  }
}
