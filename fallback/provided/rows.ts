// Takes the rows of a table through one of the reference's own steps, with the energies of a provider.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DynamicsOptions } from '../../src/tasks/dynamics/kernel/assemble.js';
import type { Provision } from '../../src/tasks/dynamics/kernel/provided.js';
import type { Answer, Query } from '../../src/engines/provider.js';
import { Status } from '../../src/ensemble/fields.js';
import type { Inputs } from '../dynamics/trajectory.js';
import type { Lists, Scalars } from '../dynamics/types.js';
import { RowCursor, type RowKernel, type RowsRequest } from '../ensemble/rows.js';
import { Memo, Miss, remember, type Slot } from './memo.js';
import { ProvidedStates, type ProvidedRow } from './states.js';

export type CreateKernel = (...inputs: Inputs) => RowKernel;

/** An honest provider is asked a few times in a step at most. */
const MOST_ROUNDS = 100;

export class ProvidedRows {
  readonly states: ProvidedStates;
  private readonly memo: Memo;
  private readonly kernel: RowKernel;
  private readonly cursor: RowCursor;
  private readonly leaves: number;
  private readonly slots: Slot[][];
  private isStarting = false;

  /** `task` is any of those on the table. */
  constructor(
    task: RowsRequest,
    createKernel: CreateKernel,
    private readonly provision: Provision,
    private readonly ask: (queries: Query[]) => Promise<Answer[]>,
  ) {
    const { settings, data = new Float64Array(0), rows } = task.batch;
    const options = task.kernel.reference.options as DynamicsOptions;
    const { STATES, LEAVES } = options.flags;
    const mobility = (settings as Lists).inverseMass.map((value) => value * (settings as Scalars).timestep);
    this.leaves = LEAVES;
    this.cursor = new RowCursor(task);
    this.slots = Array.from({ length: rows }, () => []);
    this.memo = new Memo(STATES, () => this.usualQuery());
    this.states = new ProvidedStates(STATES, provision.source, this.memo, mobility);
    const basis = provision.source === 'diabatic' ? undefined : this.states;
    this.kernel = createKernel({ ...options, provided: { model: this.memo, basis } }, settings, data);
  }

  /** A task that advances is one step long. */
  async execute(task: RowsRequest): Promise<void> {
    // Lets timers and signals in, which a chain of settled promises would starve.
    await nextTurn();
    const { operation, table, batch } = task;
    this.isStarting = operation.name === 'start';
    const isDue = (index: number): boolean =>
      operation.name !== 'advance' ||
      (table[index] === Status.running && table[batch.rows + index] < operation.target);
    let waiting = [...this.slots.keys()].filter(isDue);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const misses = waiting.flatMap((index) => this.attempt(task, index) ?? []);
      if (misses.length === 0) return;
      const answers = await this.ask(misses.map(({ query }) => query));
      misses.forEach(({ index, query }, n) => remember(this.slots[index], query, answers[n]));
      waiting = misses.map(({ index }) => index);
    }
    throw new Error('the model does not give what it is asked for');
  }

  /** The table has the row as it was until the attempt is through. */
  private attempt(
    { operation, batch, measurements }: RowsRequest,
    index: number,
  ): { index: number; query: Query } | undefined {
    const { cursor, kernel } = this;
    const stream = { seed: batch.seed, point: batch.point, row: batch.first + index };
    cursor.load(index);
    this.memo.slots = this.slots[index];
    try {
      if (operation.name === 'measure') {
        kernel.measure(cursor.row).forEach((value, k) => (measurements[k * batch.rows + index] = value));
        return undefined;
      }
      cursor.row.status = Status.running;
      if (operation.name === 'start') kernel.start(cursor.row, stream);
      else kernel.step(cursor.row, stream, cursor);
      cursor.store(index);
      return undefined;
    } catch (miss) {
      if (!(miss instanceof Miss)) throw miss;
      return { index, query: { ...miss.query, trajectory: Math.floor(stream.row / this.leaves) } };
    }
  }

  private usualQuery(): Omit<Query, 'position'> {
    const { source, wanted, gradients, firstGradients } = this.provision;
    if (this.isStarting)
      return { gradients: gradients ?? firstGradients, wanted: wanted.filter((name) => name !== 'overlaps') };
    const row = this.cursor.row as ProvidedRow;
    return {
      gradients: gradients ?? [row.providerState[row.activeState]],
      wanted,
      ...(source === 'overlaps' && { previous: [...row.lastPosition] }),
    };
  }
}
