// The model that a step sees when a provider has the energies. It knows a row's latest evaluations, and throws for
// any other. The step is then given up, and taken again once the answer is there.
import {
  isFailure,
  type Answer,
  type Evaluation,
  type OptionalOutput,
  type Query,
} from '../../src/engines/provider.js';
import type { CompiledModel } from '../../src/models/code.js';
import { sum } from '../../src/numerics/numbers.js';

/** Not an `Error`, whose stack trace would cost more than the step. */
export class CacheMiss {
  constructor(readonly query: Query) {}
}

export interface CacheEntry {
  query: Query;
  evaluation?: Evaluation;
  /** Nothing more is to be had here. What it lacks is NaN, which fails the row as it would on any model. */
  hasFailed: boolean;
}

/** A step needs its own position and the one that LZBL looks ahead to. */
const MOST_ENTRIES = 3;

export function isSamePosition(a: ArrayLike<number> = [], b: ArrayLike<number> = []): boolean {
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return a.length === b.length;
}

/** A second answer at a position only adds to the first, so that a step which is taken again repeats itself. */
export function remember(entries: CacheEntry[], query: Query, answer: Answer): void {
  const entry = entries.find((known) => isSamePosition(known.query.position, query.position));
  const [hasFailed, evaluation] = isFailure(answer) ? [true] : [false, answer];
  if (!entry) {
    if (entries.unshift({ query, evaluation, hasFailed }) > MOST_ENTRIES) entries.pop();
    return;
  }
  entry.hasFailed = hasFailed;
  if (!evaluation || !entry.evaluation) return;
  const { energies, gradients } = entry.evaluation;
  entry.evaluation = {
    ...evaluation,
    ...entry.evaluation,
    ...(query.previous && { overlaps: evaluation.overlaps }),
    gradients: energies.map((_, state) => gradients[state] ?? evaluation.gradients[state]),
  };
  if (query.previous) entry.query = query;
}

export class EvaluationCache implements CompiledModel {
  /** Those of the row that is being stepped. */
  entries: CacheEntry[] = [];

  /** `usual` says what to ask for at a new position, so that an ordinary step is one evaluation. */
  constructor(
    private readonly states: number,
    private readonly usual: () => Omit<Query, 'position'>,
  ) {}

  /** Nothing, if the provider failed there. */
  at(x: Float64Array): Evaluation | undefined {
    return this.entryAt(x)?.evaluation;
  }

  /** ⟨i at previous|j at x⟩ */
  overlaps(x: Float64Array, previous: Float64Array): number[][] | undefined {
    const entry = this.entryAt(x);
    if (!entry || isSamePosition(entry.query.previous, previous)) return entry?.evaluation?.overlaps;
    if (entry.hasFailed) return undefined;
    return this.miss({ position: [...x], gradients: [], wanted: ['overlaps'], previous: [...previous] });
  }

  /** Without a diabatic matrix, V is diagonal: its states are the provider's at this position. */
  potential(x: Float64Array, matrix: Float64Array): number {
    const n = this.states;
    const evaluation = this.at(x);
    matrix.fill(evaluation ? 0 : NaN);
    if (!evaluation) return NaN;
    const { energies, diabatic } = evaluation;
    const common = sum(energies) / n;
    if (diabatic) matrix.set(diabatic.matrix.flat());
    for (let i = 0; i < n; i++) matrix[i * n + i] = (diabatic?.matrix[i][i] ?? energies[i]) - common;
    return common;
  }

  gradient(x: Float64Array, weights: Float64Array, gradient: Float64Array): void {
    const n = this.states;
    const entry = this.entryAt(x);
    gradient.fill(entry?.evaluation ? 0 : NaN);
    if (!entry?.evaluation) return;
    const { energies, gradients, couplings, diabatic } = entry.evaluation;
    const lacking = { gradients: new Array<number>(), wanted: new Array<OptionalOutput>() };
    for (let j = 0; j < n; j++) {
      for (let i = 0; i <= j; i++) {
        const weight = i === j ? weights[i * n + i] : weights[i * n + j] + weights[j * n + i];
        if (weight === 0) continue;
        const vector = diabatic?.gradients[i][j] ?? (i === j ? gradients[i] : couplings?.[i][j]);
        // ⟨i|∇V|j⟩ = (E_j − E_i) d_ij
        const factor = diabatic || i === j ? weight : weight * (energies[j] - energies[i]);
        if (vector) for (let k = 0; k < gradient.length; k++) gradient[k] += factor * vector[k];
        else if (i === j) lacking.gradients.push(i);
        else lacking.wanted = ['couplings'];
      }
    }
    if (lacking.gradients.length + lacking.wanted.length === 0) return;
    if (entry.hasFailed) gradient.fill(NaN);
    else this.miss({ position: [...x], ...lacking });
  }

  private entryAt(x: Float64Array): CacheEntry | undefined {
    if (!x.every(Number.isFinite)) return undefined;
    const entry = this.entries.find(({ query }) => isSamePosition(query.position, x));
    return entry ?? this.miss({ position: [...x], ...this.usual() });
  }

  private miss(query: Query): never {
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- see CacheMiss
    throw new CacheMiss(query);
  }
}
