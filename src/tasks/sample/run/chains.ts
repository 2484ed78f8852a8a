// Runs chains one after another, for any task that samples: backend, progress, checkpoints and the chain file.
import type { Backend } from '../../../ensemble/backend.js';
import type { Snapshot } from '../../../ensemble/checkpoint.js';
import { pointsOfShard, type Shard } from '../../../ensemble/shard.js';
import { chainName, ChainWriter } from '../../../formats/chain.js';
import { pathIn } from '../../../formats/disk.js';
import { chooseBackend } from '../../../job/backends.js';
import { warningsAt, type SweptValues } from '../../../job/result.js';
import { mixedSourceWarnings, recordSource, type ResultSource } from '../../../job/sources.js';
import type { RunContext, TaskResult } from '../../../job/task.js';
import { summarise, type ChainOutcome } from '../estimates/summary.js';
import type { ChainPlan } from '../plan/plan.js';
import { Chain } from './chain.js';
import { PrecisionError } from './precision.js';
import { expectedEnd } from './schedule.js';

export interface ChainProblem {
  at: SweptValues;
  plan: ChainPlan;
  /** Called with the finished chain, while its table is still there. */
  afterwards?(chain: Chain): Promise<void>;
}

export type ChainPoint = Pick<ChainProblem, 'at'> & ChainOutcome;

export type ChainRun = Pick<TaskResult<never, ChainPoint>, 'backend' | 'timing' | 'warnings' | 'points'>;

/** What a checkpoint holds beside the chain that is running. */
export interface SavedChains {
  /** Those that have ended. A job's only chain is kept whole instead, so that it can be extended. */
  points: ChainPoint[];
  steps: number;
  sources: ResultSource[];
  /** Why the run moved to the reference, if it did. */
  needsF64?: string;
}

/** What a chain until convergence is taken to need, in choosing a backend. */
const TYPICAL_STEPS = 4000;

/** Below this much arithmetic from one dispatch to the next, threads cost the reference more than they save. */
const OPERATIONS_WORTH_THREADS = 3e6;

function expectedSteps({ options: { warmup, steps } }: ChainPlan): number {
  return warmup + (typeof steps === 'number' ? steps : Math.min(steps.max, TYPICAL_STEPS));
}

class SweepRunner {
  readonly saved: SavedChains;
  /** This shard's, each with its place in the sweep. */
  private readonly problems: (ChainProblem & { point: number })[];
  private readonly isOnlyChain: boolean;
  steppingSeconds = 0;
  /** The chain under way in the checkpoint, until its point has ended. */
  private resumed?: Snapshot;
  private readonly earlierSources: ResultSource[];
  private fraction = 0;

  constructor(
    all: readonly ChainProblem[],
    private readonly context: RunContext,
    private readonly shard?: Shard,
  ) {
    this.problems = pointsOfShard(all.length, shard).map((point) => ({ ...all[point], point }));
    this.isOnlyChain = all.length === 1;
    const snapshot = context.checkpoints?.resumed;
    const {
      chain,
      points = [],
      steps = 0,
      sources = [],
      needsF64,
    } = (snapshot?.state ?? {}) as Partial<SavedChains> & { chain?: unknown };
    this.saved = {
      sources,
      needsF64,
      ...(this.isOnlyChain ? { points: [], steps: 0 } : { points: [...points], steps }),
    };
    this.earlierSources = sources;
    if (snapshot && chain) this.resumed = { state: chain, arrays: snapshot.arrays };
  }

  openBackend(): ReturnType<typeof chooseBackend> {
    const { backend, threads } = this.context;
    const plans = this.problems.map(({ plan }) => plan);
    const work = ({ rows, kernel }: ChainPlan): number => rows * kernel.operations;
    const workload = {
      operations: plans.reduce(
        (sum, plan) => sum + work(plan) * plan.shape.halves * plan.shape.replicas * expectedSteps(plan),
        0,
      ),
      kernels: [...new Map(plans.map(({ kernel }) => [JSON.stringify(kernel.shader), kernel])).values()],
      obstacle: plans.find(({ obstacle }) => obstacle)?.obstacle,
    };
    const isFunction = plans.some(({ density }) => !density.shader);
    const isLight = plans.every((plan) => work(plan) < OPERATIONS_WORTH_THREADS);
    const name = this.saved.needsF64 || (isFunction && backend === 'auto') ? 'cpu' : backend;
    return chooseBackend(name, workload, isFunction ? 1 : (threads ?? (isLight ? 1 : undefined)));
  }

  /** Runs the points that are left. */
  async runOn(backend: Backend): Promise<void> {
    while (this.saved.points.length < this.problems.length)
      await this.runPoint(backend, this.saved.points.length);
    if (!this.isOnlyChain) await this.save();
  }

  /** The point under way starts again, or from its checkpoint if that is all in f64. */
  async moveToReference(reason: string): Promise<void> {
    const { saved, earlierSources } = this;
    saved.needsF64 = reason;
    const isExact =
      earlierSources.length > 0 && earlierSources.every(({ backend }) => backend.precision === 'f64');
    if (!isExact) this.resumed = undefined;
    if (saved.points.length === 0) saved.sources = this.resumed ? earlierSources : [];
    await this.store(this.resumed);
  }

  private async save(chain?: Chain): Promise<void> {
    if (this.context.checkpoints) await this.store(await chain?.snapshot());
  }

  private async store({ state, arrays = {} }: Partial<Snapshot> = {}): Promise<void> {
    await this.context.checkpoints?.save({
      state: { ...this.saved, points: [...this.saved.points], chain: state },
      arrays,
    });
  }

  private reportProgress(n: number, { progress }: Chain): void {
    const { problems, saved } = this;
    const before = saved.points.reduce((sum, { chain }) => sum + chain.warmup + chain.steps, 0);
    const later = problems.slice(n + 1).reduce((sum, { plan }) => sum + expectedSteps(plan), 0);
    const [done, total] = [
      before + progress.step,
      before + expectedEnd(problems[n].plan.options, progress) + later,
    ];
    const isLast = progress.ended && later === 0;
    this.fraction = isLast ? 1 : Math.max(this.fraction, Math.min(0.99, done / total));
    this.context.onProgress?.({ fraction: this.fraction, done, total, unit: 'steps' });
  }

  /** If the run has a folder. */
  private chainFile(n: number): ChainWriter | undefined {
    const { folder } = this.context;
    if (folder === undefined) return undefined;
    const { plan, point } = this.problems[n];
    const { names, beads } = plan.space;
    const header = { walkers: plan.options.walkers, names, beads, temperature: plan.molecule?.thermalEnergy };
    return new ChainWriter(pathIn(folder, chainName(this.shard)), point, header, this.problems[0].point);
  }

  /** Saves the chain when a checkpoint is due, when it begins another warm-up, and when it is aborted. */
  private async runToEnd(n: number, chain: Chain): Promise<void> {
    const { signal, checkpoints } = this.context;
    try {
      while (!chain.progress.ended) {
        const { warmup } = chain.progress;
        await chain.advanceToNextStop();
        this.reportProgress(n, chain);
        if (chain.progress.warmup !== warmup || checkpoints?.isDue()) await this.save(chain);
      }
    } catch (error) {
      if (signal?.aborted && error === signal.reason) await this.save(chain);
      throw error;
    }
  }

  private async runPoint(backend: Backend, n: number): Promise<void> {
    const { signal } = this.context;
    const problem = this.problems[n];
    const { at, plan, point } = problem;
    const { seed, rows, settings, density, options, shape } = plan;
    const program = await backend.compile(plan.kernel);
    const table = program.createTable({ seed, point, first: 0, rows, settings, data: density.data });
    const file = this.chainFile(n);
    const chain = new Chain(plan, table, { isF32: backend.info.precision === 'f32', file, signal });
    await chain.begin(this.resumed);
    // A checkpoint must not name frames that the file lacks, or that another warm-up is about to drop.
    if (file?.missing || chain.progress.warmup !== options.warmup) await this.save(chain);
    // Drivers put off compiling until the first call, and that is not stepping time.
    await table.advance(0, 1);
    await table.values();

    const began = performance.now();
    if (!chain.progress.ended) recordSource(this.saved, backend.info);
    await this.runToEnd(n, chain);
    await chain.flush();
    if (this.isOnlyChain) await this.save(chain);
    const outcome = summarise(plan, chain);
    if (file?.missing)
      outcome.warnings.push(
        `${chainName(this.shard)} lacks ${file.missing} frames from before the run was resumed. The averages include them.`,
      );
    await problem.afterwards?.(chain);
    this.steppingSeconds += (performance.now() - began) / 1000;
    this.saved.steps += chain.progress.step * options.walkers * shape.replicas;
    this.saved.points.push({ at, ...outcome });
    this.resumed = undefined;
  }
}

/** What to say of the points that had ended when a run left the shaders. */
function keptInF32(points: number, { info }: Backend, shard?: Shard): string {
  if (points === 0) return '';
  const [which, stay] = points > 1 ? [`${points} points`, 'stay'] : ['point', 'stays'];
  return ` The ${shard ? 'shard' : 'sweep'}'s first ${which} passed the checks on ${info.adapter}, and ${stay} in f32.`;
}

/** A density that turns out to be beyond f32 is sampled again, from its start, on the reference. */
export async function runChains(
  problems: readonly ChainProblem[],
  context: RunContext,
  shard?: Shard,
): Promise<ChainRun> {
  const began = performance.now();
  const runner = new SweepRunner(problems, context, shard);
  for (;;) {
    const { backend, warning } = await runner.openBackend();
    try {
      await runner.runOn(backend);
    } catch (error) {
      if (!(error instanceof PrecisionError) || backend.info.precision === 'f64') throw error;
      await runner.moveToReference(error.message + keptInF32(runner.saved.points.length, backend, shard));
      continue;
    } finally {
      await backend.close();
    }
    const { saved, steppingSeconds } = runner;
    const { points, steps, sources, needsF64 } = saved;
    const fallback = needsF64
      ? `the run moved to the f64 CPU reference, which is slower. ${needsF64}`
      : warning;
    const found = points.flatMap(({ at, warnings }) => warningsAt(at, warnings));
    return {
      backend: sources.at(-1)?.backend ?? backend.info,
      timing: { setupSeconds: (performance.now() - began) / 1000 - steppingSeconds, steppingSeconds, steps },
      warnings: [...(fallback ? [fallback] : []), ...mixedSourceWarnings(sources), ...found],
      points,
    };
  }
}
