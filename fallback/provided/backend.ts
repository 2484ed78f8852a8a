// The reference on a model without formulas: its own steps, in lockstep, on a provider's answers.
import type { Answer, Query } from '../../src/engines/provider.js';
import {
  blockSamples,
  REFERENCE_INFO,
  type Backend,
  type Kernel,
  type Program,
} from '../../src/ensemble/backend.js';
import { rowWidth } from '../../src/ensemble/fields.js';
import { MOST_CELLS } from '../backend.js';
import { ReferenceTable, TableMemory } from '../ensemble/table.js';
import { ProvidedRows, type CreateKernel } from './rows.js';

/** Enough for a provider that runs on a device. */
const BATCH_BLOCKS = 8;
/** Beyond this, in radians a step, a coupling is not resolved by its values at the ends of the step. */
const MOST_TURN = 0.5;

/** Evaluates the positions of one sweep point. */
export type Ask = (point: number, queries: Query[]) => Promise<Answer[]>;

export class ProvidedReference implements Backend {
  readonly info = REFERENCE_INFO;
  private readonly memory = new TableMemory();
  private largestTurn = 0;

  /** `open` readies the provider that a kernel needs. */
  constructor(private readonly open: (kernel: Kernel) => Promise<Ask>) {}

  get warnings(): string[] {
    const turn =
      `a coupling turned two states by more than ${MOST_TURN} radians in one step, which is too sharp to ` +
      'integrate. Reduce timestep, or have the model give overlaps.';
    return this.largestTurn > MOST_TURN ? [turn] : [];
  }

  async compile(kernel: Kernel): Promise<Program> {
    const evaluate = await this.open(kernel);
    const { createKernel } = (await import(`../${kernel.reference.module}.js`)) as {
      createKernel: CreateKernel;
    };
    return {
      blockRows: blockSamples(kernel),
      batchRows: () => blockSamples(kernel) * BATCH_BLOCKS,
      maxRows: MOST_CELLS / (rowWidth(kernel.columns) + kernel.measured) / (kernel.group ?? 1),
      createTable: (batch) => {
        const ask = (queries: Query[]): Promise<Answer[]> => evaluate(batch.point, queries);
        let rows: ProvidedRows | undefined;
        return new ReferenceTable({ ...kernel, lockstep: true }, batch, this.memory, async (request) => {
          await (rows ??= new ProvidedRows(request, createKernel, ask)).execute(request);
          this.largestTurn = Math.max(this.largestTurn, rows.states.largestTurn);
        });
      },
    };
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
