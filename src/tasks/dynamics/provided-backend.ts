// The backend of a dynamics job whose model has no formulas. It opens the providers, keeps their journal and notes
// their failures, while the reference takes the steps.
import { excitationWarnings } from '../../engines/excitations.js';
import { Journal, journalName } from '../../engines/journal.js';
import { isFailure, type Answer, type Evaluator, type Provider, type Query } from '../../engines/provider.js';
import {
  REFERENCE_INFO,
  type Backend,
  type BackendInfo,
  type Kernel,
  type Program,
} from '../../ensemble/backend.js';
import type { Shard } from '../../ensemble/shard.js';
import { expectedRows } from '../../ensemble/size.js';
import { pathIn, temporaryFolder, type TemporaryFolder } from '../../formats/disk.js';
import { openProvidedReference } from '../../job/backends.js';
import { FAILURES_SHOWN } from '../../job/ensembles/state.js';
import type { RunContext } from '../../job/task.js';
import { sum } from '../../numerics/numbers.js';
import type { Plan } from './plan.js';

export class ProvidedBackend implements Backend {
  info: BackendInfo = REFERENCE_INFO;
  private reference?: Backend;
  private readonly notes = new Set<string>();
  private readonly failures = new Set<string>();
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
    return [...this.notes, ...this.failures, ...(this.reference?.warnings ?? [])];
  }

  async compile(kernel: Kernel): Promise<Program> {
    this.reference ??= await openProvidedReference(async (compiled) => {
      const evaluator = await this.open(this.providerOf(compiled));
      return (point, queries) => this.ask(evaluator, point, queries);
    });
    return this.reference.compile(kernel);
  }

  async close(): Promise<void> {
    this.journal?.close();
    this.temporary?.remove();
    await this.current?.evaluator.close();
  }

  private providerOf(kernel: Kernel): Provider {
    const plan = this.plans.find((plan) => plan.kernel === kernel || plan.recording?.kernel === kernel);
    if (plan?.provider) return plan.provider;
    throw new Error('the kernel is not that of a point with a provider');
  }

  private async open(provider: Provider): Promise<Evaluator> {
    const { current, plans } = this;
    if (current?.provider === provider) return current.evaluator;
    this.current = undefined;
    await current?.evaluator.close();
    const evaluations = sum(plans.map((plan) => expectedRows(plan.trajectories) * plan.expectedSteps));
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
      ({ recording, method: { leaves = 1 } }) =>
        new Set(recording?.rows.map((row) => Math.floor(row / leaves))),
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
    for (const warning of excitationWarnings(this.plans[point].provider, answers)) this.notes.add(warning);
    answers.forEach((answer, n) => {
      if (isFailure(answer) && this.failures.size < FAILURES_SHOWN)
        this.failures.add(`trajectory ${queries[n].trajectory} failed: ${answer.failure}`);
    });
    return answers;
  }
}
