// A model that has no expressions, and is evaluated for batches of positions. Everything is in atomic units.
import type { BackendInfo } from '../ensemble/backend.js';
import type { Model } from '../models/model.js';
import type { Molecule } from '../models/molecule.js';
import { dot } from '../numerics/numbers.js';

/** What a provider may give beyond energies and their gradients. */
export const OPTIONAL_OUTPUTS = ['couplings', 'overlaps', 'diabatic', 'oscillatorStrengths'] as const;

export type OptionalOutput = (typeof OPTIONAL_OUTPUTS)[number];

export type Cell = NonNullable<Molecule['cell']>;

export interface Query {
  position: number[];
  /** The states whose gradients are wanted. There may be none. */
  gradients: number[];
  /** Only those that the provider `gives`. */
  wanted: OptionalOutput[];
  /** With `overlaps`: the position of the step before. */
  previous?: number[];
  /** In dynamics, the number of the trajectory. */
  trajectory?: number;
}

export interface Evaluation {
  /** Of every state. The other members number the states as this does, which need not be by rising energy. */
  energies: number[];
  /** dE/dx by state, then coordinate: those that were asked for, and any others that came free. */
  gradients: (number[] | null | undefined)[];
  /** ⟨i|∂/∂x_k|j⟩ at [i][j][k]. The states may have any signs. */
  couplings?: number[][][];
  /** ⟨i at previous|j at position⟩ at [i][j]. A state must have the same sign whenever its position comes up. */
  overlaps?: number[][];
  /** V, and ∂V_ij/∂x_k at [i][j][k]. */
  diabatic?: { matrix: number[][]; gradients: number[][][] };
  /** From state 0 to each state, so the first is 0. */
  oscillatorStrengths?: number[];
}

/** One position could not be evaluated. The others of its batch are not affected. */
export interface Failure {
  failure: string;
}

export type Answer = Evaluation | Failure;

/** A provider that is ready for use. */
export interface Evaluator {
  /** Both are for the result. */
  readonly info: BackendInfo;
  readonly warning?: string;
  /**
   * One answer for each query, in order. It rejects only if it is aborted or cannot go on at all. An expensive
   * provider also passes each answer to `onAnswer` as it comes, and waits for that, so that none is lost to an abort.
   */
  evaluate(
    queries: readonly Query[],
    onAnswer?: (answer: Answer, index: number) => unknown,
  ): Promise<Answer[]>;
  close(): Promise<void>;
}

/** The part of a run's context that a provider may go by. */
export interface EvaluatorOptions {
  backend: 'auto' | 'webgpu' | 'cpu';
  signal?: AbortSignal;
  threads?: number;
  /** The run's own folder, if it has one. */
  folder?: string;
}

/** What is known of the nuclei, however the energies come about. */
export type Nuclei = Omit<Model, 'graph' | 'potential' | 'parameters' | 'bath'>;

export interface Provider extends Nuclei {
  states: number;
  gives: readonly OptionalOutput[];
  /** Whether an evaluation costs more than writing it down does. */
  expensive: boolean;
  /** Whether a job may wrap its positions into a cell. */
  mayBePeriodic?: boolean;
  /** The one that its energies repeat in. */
  cell?: Cell;
  /** Whether its states are a reference and the lowest roots of an iterative solver. */
  excitations?: boolean;
  /** `evaluations` is roughly how many the whole job will ask for. */
  open(options: EvaluatorOptions, evaluations: number): Promise<Evaluator>;
}

/** What a run of trajectories asks of its provider. */
export interface ProviderUse {
  /** What the states are followed by from step to step. */
  tracking: 'energies' | 'diabatic' | 'overlaps' | 'couplings';
  /** At every step. */
  wanted: OptionalOutput[];
  /** The states whose gradients every step needs. Absent if that is the active one. */
  gradients?: number[];
  /** The states that a trajectory may start on. */
  firstGradients: number[];
}

export function isProvider(model: Model | Provider): model is Provider {
  return 'open' in model;
}

export function isFailure(answer: Answer): answer is Failure {
  return 'failure' in answer;
}

/** The provider's numbers of its states, by rising energy. */
export function energyOrder({ energies }: Pick<Evaluation, 'energies'>): number[] {
  return [...energies.keys()].sort((a, b) => energies[a] - energies[b]);
}

/** ⟨u|A|v⟩, for a diabatic matrix A and two adiabatic states. */
export function matrixElement(u: number[], matrix: number[][], v: number[]): number {
  const applied = matrix.map((row) => dot(row, v));
  return dot(u, applied);
}

/** Opens a provider for the length of `work`. */
export async function withEvaluator<T>(
  provider: Provider,
  options: EvaluatorOptions,
  evaluations: number,
  work: (evaluator: Evaluator) => Promise<T>,
): Promise<T> {
  const evaluator = await provider.open(options, evaluations);
  try {
    return await work(evaluator);
  } finally {
    await evaluator.close();
  }
}
