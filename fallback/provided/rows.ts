// Takes the rows of a table through one of the reference's own steps, with the energies of a provider.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Answer, ProviderUse, Query } from '../../src/engines/provider.js';
import { Status } from '../../src/ensemble/fields.js';
import { KernelInputs, type DynamicsOptions, type Inputs } from '../dynamics/inputs.js';
import { RowCursor, type RowKernel, type RowsRequest } from '../ensemble/rows.js';
import { CacheMiss, EvaluationCache, remember, type CacheEntry } from './cache.js';
import { ProvidedStates, type ProvidedRow } from './states.js';

export type CreateKernel = (...inputs: Inputs) => RowKernel;

/** An honest provider is asked a few times in a step at most. */
const MOST_ROUNDS = 100;

export class ProvidedRows {
  readonly states: ProvidedStates;
  private readonly cache: EvaluationCache;
  private readonly kernel: RowKernel;
  private readonly cursor: RowCursor;
  private readonly leaves: number;
  private readonly entries: CacheEntry[][];
  private readonly use: ProviderUse;
  private isStarting = false;

  /** `request` is any of those on the table. */
  constructor(
    request: RowsRequest,
    createKernel: CreateKernel,
    private readonly ask: (queries: Query[]) => Promise<Answer[]>,
  ) {
    const { settings, data = new Float64Array(0), rows } = request.batch;
    const options = request.kernel.reference.options as DynamicsOptions & { providerUse: ProviderUse };
    const { states, counts, inverseMass, timestep } = new KernelInputs([options, settings, data]);
    const mobility = [...inverseMass].map((value) => value * timestep);
    this.use = options.providerUse;
    this.leaves = counts.LEAVES;
    this.cursor = new RowCursor(request);
    this.entries = Array.from({ length: rows }, () => []);
    this.cache = new EvaluationCache(states, () => this.usualQuery());
    this.states = new ProvidedStates(states, this.use.tracking, this.cache, mobility);
    const basis = this.use.tracking === 'diabatic' ? undefined : this.states;
    this.kernel = createKernel({ ...options, provided: { model: this.cache, basis } }, settings, data);
  }

  /** A request that advances is one step long. */
  async execute(request: RowsRequest): Promise<void> {
    // Lets timers and signals in, which a chain of settled promises would starve.
    await nextTurn();
    const { operation, table, batch } = request;
    this.isStarting = operation.name === 'start';
    const isDue = (index: number): boolean =>
      operation.name !== 'advance' ||
      (table[index] === Status.running && table[batch.rows + index] < operation.target);
    let waiting = [...this.entries.keys()].filter(isDue);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const misses = waiting.flatMap((index) => this.attempt(request, index) ?? []);
      if (misses.length === 0) return;
      const answers = await this.ask(misses.map(({ query }) => query));
      misses.forEach(({ index, query }, n) => remember(this.entries[index], query, answers[n]));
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
    this.cache.entries = this.entries[index];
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
      if (!(miss instanceof CacheMiss)) throw miss;
      return { index, query: { ...miss.query, trajectory: Math.floor(stream.row / this.leaves) } };
    }
  }

  private usualQuery(): Omit<Query, 'position'> {
    const { tracking, wanted, gradients, firstGradients } = this.use;
    if (this.isStarting)
      return { gradients: gradients ?? firstGradients, wanted: wanted.filter((name) => name !== 'overlaps') };
    const row = this.cursor.row as ProvidedRow;
    return {
      gradients: gradients ?? [row.providerState[row.activeState]],
      wanted,
      ...(tracking === 'overlaps' && { previous: [...row.lastPosition] }),
    };
  }
}
