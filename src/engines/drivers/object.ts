// An engine that is an object of the caller's.
import type { Calculator, Driver, EngineSystem } from '../driver.js';
import {
  batchCalculator,
  requestOf,
  withImpliedOutputs,
  type EngineReply,
  type EngineRequest,
} from '../protocol.js';
import type { OptionalOutput } from '../provider.js';
import { checkReply } from '../reply.js';

/** It needs one of its two functions. */
export interface Engine {
  gives?: readonly OptionalOutput[];
  /** An exception fails only the trajectory that asked. */
  evaluate?(request: EngineRequest): EngineReply | Promise<EngineReply>;
  /** One reply for each request. An exception ends the run. */
  evaluateBatch?(requests: EngineRequest[]): readonly EngineReply[] | Promise<readonly EngineReply[]>;
}

export function isEngine(value: unknown): value is Engine {
  const { evaluate, evaluateBatch } = (value ?? {}) as Record<string, unknown>;
  return typeof evaluate === 'function' || typeof evaluateBatch === 'function';
}

function calculatorOf(engine: Engine, system: EngineSystem): Calculator {
  if (!engine.evaluateBatch) {
    return {
      evaluate: async (query) =>
        checkReply(await engine.evaluate?.(requestOf(query, system)), query, system.states),
    };
  }
  return batchCalculator(system.states, async (queries) => {
    const replies = await engine.evaluateBatch?.(queries.map((query) => requestOf(query, system)));
    if (replies?.length === queries.length) return replies;
    throw new Error(`evaluateBatch must return a list of ${queries.length} replies, one for each request`);
  });
}

export function objectDriver(engine: Engine, system: EngineSystem): Driver {
  return {
    label: 'an engine object',
    gives: withImpliedOutputs(engine.gives),
    cores: 1,
    periodicity: 'told',
    open: () => calculatorOf(engine, system),
  };
}
