// The states of a molecule as weighted sums of members: answers in atomic units, from predictions in Å.
import type { Answer, Query } from '../provider.js';
import { ANGSTROM } from '../../numerics/constants.js';
import { range, zeros } from '../../numerics/numbers.js';
import { energyOperations, type Member, type Predictor } from './model.js';

/** A member's states are the potential's from `firstState` on. Shares in one state add up to 1. */
export interface WeightedMember extends Member {
  firstState: number;
  share: number;
}

/** A member whose weights are yet to be read from their file. */
export type UnloadedMember = Omit<WeightedMember, 'networks' | 'takesState'> & { weights: string };

/** The multiply-adds between two looks at the signal: about a second on the reference. */
const SLICE_OPERATIONS = 1e9;
const LEAST_SLICE = 16;

/** In Å. Closer than this, the direction of a bond is rounding error in f32. */
const CLOSEST = 1e-3;
/** In Å. Only a trajectory that has blown up gets this far. */
const FARTHEST = 1e6;

export function stateCount(members: readonly (WeightedMember | UnloadedMember)[]): number {
  return Math.max(0, ...members.map(({ firstState, states }) => firstState + states));
}

/** The multiply-adds of every state's energy, and about those of one gradient. */
export function evaluationOperations(members: readonly WeightedMember[]): number {
  const energies = members.reduce((sum, member) => sum + member.states * energyOperations(member), 0);
  return energies * (1 + 1 / stateCount(members));
}

/** A shader may give any value for these, so they are found here. */
function geometryFault(position: readonly number[]): string | undefined {
  if (!position.every((x) => Math.abs(x) < FARTHEST)) return 'a coordinate is not finite, or is beyond 10⁶ Å';
  for (let i = 0; i < position.length; i += 3) {
    for (let j = 0; j < i; j += 3) {
      let square = 0;
      for (let axis = 0; axis < 3; axis++) square += (position[i + axis] - position[j + axis]) ** 2;
      if (square < CLOSEST ** 2) return `atoms ${j / 3} and ${i / 3} are in the same place`;
    }
  }
  return undefined;
}

async function answerSlice(
  members: readonly WeightedMember[],
  predictor: Predictor,
  queries: readonly Query[],
): Promise<Answer[]> {
  const sums = queries.map((query) => {
    const position = query.position.map((x) => x / ANGSTROM);
    const energies = zeros(stateCount(members));
    const gradients = energies.map((_, state) =>
      query.gradients.includes(state) ? position.map(() => 0) : undefined,
    );
    return { position, energies, gradients, failure: geometryFault(position) };
  });
  const valid = sums.filter(({ failure }) => !failure);
  for (const [index, { firstState, share, states, kinds, selfEnergies }] of members.entries()) {
    const selfEnergy = kinds.reduce((sum, kind) => sum + selfEnergies[kind], 0);
    const own = range(states);
    const requests = valid.map(({ position, gradients }) => ({
      position,
      gradients: own.filter((state) => gradients[firstState + state]),
    }));
    for (const [n, prediction] of (await predictor.predict(index, requests)).entries()) {
      for (const state of own) {
        valid[n].energies[firstState + state] += share * (prediction.energies[state] + selfEnergy);
        const [total, part] = [valid[n].gradients[firstState + state], prediction.gradients[state]];
        for (let k = 0; total && part && k < total.length; k++) total[k] += (share * part[k]) / ANGSTROM;
      }
    }
  }
  return sums.map(({ energies, gradients, failure }) => {
    if (failure) return { failure };
    const isFinite = [energies, ...gradients].every((values) => values?.every(Number.isFinite) ?? true);
    return isFinite ? { energies, gradients } : { failure: 'the networks gave a value that is not finite' };
  });
}

export async function answerQueries(
  members: readonly WeightedMember[],
  predictor: Predictor,
  queries: readonly Query[],
  signal?: AbortSignal,
): Promise<Answer[]> {
  const size = Math.max(LEAST_SLICE, Math.ceil(SLICE_OPERATIONS / evaluationOperations(members)));
  const slices: Answer[][] = [];
  for (let from = 0; from < queries.length; from += size) {
    signal?.throwIfAborted();
    slices.push(await answerSlice(members, predictor, queries.slice(from, from + size)));
  }
  return slices.flat();
}
