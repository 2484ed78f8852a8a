// An engine that is an object of the caller's.
import type { Calculator, Driver, Subject } from '../driver.js';
import { batched, requestOf, withImplied, type EngineReply, type EngineRequest } from '../protocol.js';
import type { Extra } from '../provider.js';
import { evaluationOf } from '../reply.js';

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
