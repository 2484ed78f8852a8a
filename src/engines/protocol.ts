// What an engine is asked and what it replies, whether it is an object, a program or a network.
import type { Calculator, EngineSystem } from './driver.js';
import type { OptionalOutput, Query } from './provider.js';
import { checkReply } from './reply.js';

/** A geometry and what is wanted there, in atomic units. See docs/engines.md. */
export interface EngineRequest extends Query {
  states: number;
  /** These three are there if the model has a molecule. */
  symbols?: string[];
  charge?: number;
  multiplicity?: number;
  /** If the job or the molecule's file has one. Each row of `vectors` is a vector. */
  cell?: { vectors: number[][]; periodic: boolean[] };
  /** For the force fields of QM/MM, which need not use the charge and the spin. */
  part?: 'mm';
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

/** Couplings follow from a diabatic matrix. */
export function withImpliedOutputs(gives: readonly OptionalOutput[] = []): OptionalOutput[] {
  return [...new Set<OptionalOutput>(gives.includes('diabatic') ? [...gives, 'couplings'] : gives)];
}

/** It shares no list with the query, so an engine may change it. */
export function requestOf(
  query: Query,
  { states, atoms, cell, isClassicalPart }: EngineSystem,
): EngineRequest {
  const { position, gradients, wanted, previous } = query;
  return {
    ...query,
    position: [...position],
    gradients: [...gradients],
    wanted: [...wanted],
    ...(previous && { previous: [...previous] }),
    states,
    ...(atoms && { symbols: [...atoms.symbols], charge: atoms.charge, multiplicity: atoms.multiplicity }),
    ...(cell && { cell: structuredClone(cell) }),
    ...(isClassicalPart && { part: 'mm' }),
  };
}

/** Checks each of a batch's replies on its own. */
export function batchCalculator(
  states: number,
  repliesTo: (queries: readonly Query[]) => Promise<readonly unknown[]>,
): Calculator {
  return {
    evaluate: async (query) => checkReply((await repliesTo([query]))[0], query, states),
    async evaluateBatch(queries) {
      const replies = await repliesTo(queries);
      return Promise.allSettled(queries.map(async (query, n) => checkReply(await replies[n], query, states)));
    },
  };
}
