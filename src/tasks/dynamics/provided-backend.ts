// The backend of a dynamics job whose model is evaluated: the reference's steps, in lockstep, on a provider's answers.
import { MOST_CELLS } from '../../../fallback/backend.js';
import { REFERENCE_INFO } from '../../ensemble/backend.js';
import { TableMemory, ReferenceTable } from '../../../fallback/ensemble/table.js';
import { ProvidedRows, type CreateKernel } from '../../../fallback/provided/rows.js';
import type { Plan } from './plan.js';
import { Journal, journalName } from '../../engines/journal.js';
import { isFailure, type Answer, type Evaluator, type Provider, type Query } from '../../engines/provider.js';
import {
  blockSamples,
  type Backend,
  type BackendInfo,
  type Kernel,
  type Program,
} from '../../ensemble/backend.js';
import { rowWidth } from '../../ensemble/fields.js';
import type { Shard } from '../../ensemble/shard.js';
import { expectedRows } from '../../ensemble/size.js';
import { pathIn, temporaryFolder, type TemporaryFolder } from '../../formats/disk.js';
import { FAILURES_SHOWN } from '../../job/ensembles/state.js';
import type { RunContext } from '../../job/task.js';

/** Enough for a provider that runs on a device. */
const BATCH_BLOCKS = 8;
/** Beyond this, in radians a step, a coupling is not resolved by its values at the ends of the step. */
const MOST_TURN = 0.5;

export class ProvidedBackend implements Backend {
  info: BackendInfo = REFERENCE_INFO;
  private readonly memory = new TableMemory();
  private readonly notes = new Set<string>();
  private readonly failures = new Set<string>();
  private largestTurn = 0;
  private current?: { provider: Provider; evaluator: Evaluator };
  private journal?: Journal;
  private temporary?: TemporaryFolder;

  /** `plans` has one for each sweep point. */
  constructor(
    private readonly plans: readonly Plan[],
    private readonly shard: Shard,
    private readonly context: RunContext,
  ) {}

  get warnings(): string[] {
    const turn =
      `a coupling turned two states by more than ${MOST_TURN} radians in one step, which is too sharp to ` +
      'integrate. Reduce timestep, or have the model give overlaps.';
    return [...this.notes, ...this.failures, ...(this.largestTurn > MOST_TURN ? [turn] : [])];
  }

  async compile(kernel: Kernel): Promise<Program> {
    const plan = this.plans.find((plan) => plan.kernel === kernel || plan.recording?.kernel === kernel);
    const provision = plan?.provision;
    if (!provision) throw new Error('the kernel is not that of a point with a provider');
    const evaluator = await this.open(provision.provider);
    const { createKernel } = (await import(`../../../fallback/${kernel.reference.module}.js`)) as {
      createKernel: CreateKernel;
    };
    return {
      blockRows: blockSamples(kernel),
      batchRows: () => blockSamples(kernel) * BATCH_BLOCKS,
      maxRows: MOST_CELLS / (rowWidth(kernel.columns) + kernel.measured) / (kernel.group ?? 1),
      createTable: (batch) => {
        const ask = (queries: Query[]): Promise<Answer[]> => this.ask(evaluator, batch.point, queries);
        let rows: ProvidedRows | undefined;
        return new ReferenceTable({ ...kernel, lockstep: true }, batch, this.memory, async (task) => {
          await (rows ??= new ProvidedRows(task, createKernel, provision, ask)).execute(task);
          this.largestTurn = Math.max(this.largestTurn, rows.states.largestTurn);
        });
      },
    };
  }

  async close(): Promise<void> {
    this.journal?.close();
    this.temporary?.remove();
    await this.current?.evaluator.close();
  }

  private async open(provider: Provider): Promise<Evaluator> {
    const { current, plans } = this;
    if (current?.provider === provider) return current.evaluator;
    this.current = undefined;
    await current?.evaluator.close();
    const evaluations = plans.reduce(
      (sum, plan) => sum + expectedRows(plan.trajectories) * plan.expectedSteps,
      0,
    );
    const evaluator = await provider.open(this.context, evaluations);
    this.current = { provider, evaluator };
    this.info = evaluator.info;
    if (evaluator.warning) this.notes.add(evaluator.warning);
    if (provider.expensive) this.journal ??= await this.openJournal();
    return evaluator;
  }

  /** A run without a folder cannot be resumed, and needs one only for the trajectories that it records. */
  private async openJournal(): Promise<Journal | undefined> {
    const { plans, shard, context } = this;
    const recorded = plans.map(
      ({ recording, flags }) => new Set(recording?.rows.map((row) => Math.floor(row / flags.LEAVES))),
    );
    if (!context.folder && recorded.every(({ size }) => size === 0)) return undefined;
    const folder = context.folder ?? (this.temporary = temporaryFolder()).path;
    return Journal.open(
      pathIn(folder, journalName(shard)),
      context.checkpoints?.resumed !== undefined,
      (point, trajectory = -1) => recorded[point].has(trajectory),
    );
  }

  private async ask(evaluator: Evaluator, point: number, queries: Query[]): Promise<Answer[]> {
    const answers = await (this.journal?.evaluate(evaluator, point, queries) ?? evaluator.evaluate(queries));
    answers.forEach((answer, n) => {
      if (isFailure(answer) && this.failures.size < FAILURES_SHOWN)
        this.failures.add(`trajectory ${queries[n].trajectory} failed: ${answer.failure}`);
    });
    return answers;
  }
}
