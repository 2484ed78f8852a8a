// An engine that is an object of the caller's.
import type { Calculator, Driver, Subject } from '../driver.js';
import type { Extra, Query } from '../provider.js';
import { evaluationOf } from '../reply.js';

/** A geometry and what is wanted there, in atomic units. See docs/engines.md. */
export interface EngineRequest extends Query {
  states: number;
  /** These three are there if the model has a molecule. */
  symbols?: string[];
  charge?: number;
  multiplicity?: number;
}

/** Flat, or nested as by atom. */
type Numbers = ArrayLike<number> | readonly Numbers[];

/** `energies` and `gradients`, or else `diabatic`, or else `failure`. */
export interface EngineReply {
  energies?: Numbers;
  /** dE/dx, with an entry for each state. Those that were not asked for are ignored. */
  gradients?: readonly (Numbers | null | undefined)[];
  couplings?: Numbers;
  overlaps?: Numbers;
  diabatic?: { matrix: Numbers; gradients: Numbers };
  oscillatorStrengths?: Numbers;
  failure?: string;
}

/** It needs one of its two functions. */
export interface Engine {
  gives?: readonly Extra[];
  /** An exception fails only the trajectory that asked. */
  evaluate?(request: EngineRequest): EngineReply | Promise<EngineReply>;
  /** One reply for each request. An exception ends the run. */
  evaluateBatch?(requests: EngineRequest[]): readonly EngineReply[] | Promise<readonly EngineReply[]>;
}

export function isEngine(value: unknown): value is Engine {
  const { evaluate, evaluateBatch } = (value ?? {}) as Record<string, unknown>;
  return typeof evaluate === 'function' || typeof evaluateBatch === 'function';
}

/** Couplings follow from a diabatic matrix. */
export function withImplied(gives: readonly Extra[] = []): Extra[] {
  return [...new Set<Extra>(gives.includes('diabatic') ? [...gives, 'couplings'] : gives)];
}

/** It shares no list with the query, so an engine may change it. */
export function requestOf(query: Query, { states, atoms }: Subject): EngineRequest {
  const { position, gradients, wanted, previous } = query;
  return {
    ...query,
    position: [...position],
    gradients: [...gradients],
    wanted: [...wanted],
    ...(previous && { previous: [...previous] }),
    states,
    ...(atoms && { symbols: [...atoms.symbols], charge: atoms.charge, multiplicity: atoms.multiplicity }),
  };
}

/** Checks each of a batch's replies on its own. */
export function batched(
  states: number,
  repliesTo: (queries: readonly Query[]) => Promise<readonly unknown[]>,
): Calculator {
  return {
    evaluate: async (query) => evaluationOf((await repliesTo([query]))[0], query, states),
    async evaluateBatch(queries) {
      const replies = await repliesTo(queries);
      return Promise.allSettled(
        queries.map(async (query, n) => evaluationOf(await replies[n], query, states)),
      );
    },
  };
}

function calculatorOf(engine: Engine, subject: Subject): Calculator {
  if (!engine.evaluateBatch) {
    return {
      evaluate: async (query) =>
        evaluationOf(await engine.evaluate?.(requestOf(query, subject)), query, subject.states),
    };
  }
  return batched(subject.states, async (queries) => {
    const replies = await engine.evaluateBatch?.(queries.map((query) => requestOf(query, subject)));
    if (replies?.length === queries.length) return replies;
    throw new Error(`evaluateBatch must return a list of ${queries.length} replies, one for each request`);
  });
}

export function objectDriver(engine: Engine, subject: Subject): Driver {
  return {
    label: 'an engine object',
    gives: withImplied(engine.gives),
    cores: 1,
    mayBePeriodic: true,
    open: () => calculatorOf(engine, subject),
  };
}
