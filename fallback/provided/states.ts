// The states of a provider that has no diabatic basis. A row's state i is ±(the provider's state `providerState[i]`),
// chosen at each step to be nearest to what it was.
import type { ProviderUse } from '../../src/engines/provider.js';
import { agreeingSigns, pairedStates } from '../../src/models/continuity.js';
import { nearestOrthogonal } from '../../src/numerics/linear-algebra.js';
import { identity, matrixOf } from '../../src/numerics/matrix.js';
import { dot } from '../../src/numerics/numbers.js';
import { evolved } from '../dynamics/evolution.js';
import type { Basis, Trajectory } from '../dynamics/types.js';
import { isSamePosition, type EvaluationCache } from './cache.js';

export interface ProvidedRow extends Trajectory {
  providerState: Float64Array;
  stateSign: Float64Array;
  lastPosition: Float64Array;
  /** d_ij of the row's states for i < j, at the last two steps. */
  lastCoupling: Float64Array;
  earlierCoupling: Float64Array;
  /** 1 at i · n + j unless d_ij is levelling off. */
  straightCoupling: Float64Array;
}

/**
 * A coupling is extrapolated unless it is levelling off: unless its last change is below this share of the one before.
 * On a flank that is steep enough for a line to overshoot zero, the share is below a half.
 */
const LEVELLING = 2 / 3;

export class ProvidedStates implements Basis {
  /** The largest angle by which a coupling has turned two states in a step. */
  largestTurn = 0;

  /** `mobility` is the time step over each mass. */
  constructor(
    private readonly n: number,
    private readonly tracking: ProviderUse['tracking'],
    private readonly cache: EvaluationCache,
    private readonly mobility: readonly number[],
  ) {}

  start(row: ProvidedRow, v: Float64Array): boolean {
    row.providerState.set([...row.providerState.keys()]);
    row.stateSign.fill(1);
    if (this.tracking === 'overlaps') row.lastPosition.set(row.position);
    if (this.tracking === 'couplings') {
      const couplings = this.cache.at(row.position)?.couplings;
      this.forEachPair(row, (i, j, last, earlier) => {
        for (const kept of [last, earlier]) kept.set(couplings?.[i][j] ?? []);
      });
    }
    return this.takeEnergies(row, v);
  }

  follow(row: ProvidedRow, v: Float64Array, overlap: Float64Array): boolean {
    if (this.tracking === 'energies') return this.takeEnergies(row, v);
    const found = this.tracking === 'overlaps' ? this.byOverlaps(row) : this.byCouplings(row);
    overlap.set(found ?? overlap.map(() => NaN));
    return this.takeEnergies(row, v) && found !== undefined;
  }

  toDiabatic({ providerState, stateSign }: ProvidedRow, rho: Float64Array, result: Float64Array): void {
    const { n } = this;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++)
        result[providerState[i] * n + providerState[j]] = stateSign[i] * stateSign[j] * rho[i * n + j];
    }
  }

  matrix({ providerState, stateSign }: ProvidedRow): Float64Array {
    return matrixOf(this.n, (a, i) => (providerState[i] === a ? stateSign[i] : 0));
  }

  gauge(): number[] {
    return new Array<number>(this.n).fill(1);
  }

  private takeEnergies({ energy, providerState }: ProvidedRow, v: Float64Array): boolean {
    for (let i = 0; i < this.n; i++) energy[i] = v[providerState[i] * (this.n + 1)];
    return energy.every(Number.isFinite);
  }

  /** Löwdin's orthogonalisation makes up for the states that are left out. */
  private byOverlaps(row: ProvidedRow): Float64Array | undefined {
    const { n } = this;
    if (isSamePosition(row.position, row.lastPosition)) return identity(n);
    const given = this.cache.overlaps(row.position, row.lastPosition);
    if (!given) return undefined;
    const { orthogonal } = nearestOrthogonal(given);
    // ⟨the row's old state j|the provider's new state a⟩
    const s = matrixOf(n, (j, a) => row.stateSign[j] * orthogonal[row.providerState[j]][a]);
    row.providerState.set(pairedStates(s, n));
    row.stateSign.set(row.providerState.map((a, j) => (s[j * n + a] < 0 ? -1 : 1)));
    row.lastPosition.set(row.position);
    return matrixOf(n, (i, j) => row.stateSign[i] * s[j * n + row.providerState[i]]);
  }

  /** exp(−∫ d·dx), by the trapezoidal rule. */
  private byCouplings(row: ProvidedRow): Float64Array | undefined {
    const { n } = this;
    const couplings = this.cache.at(row.position)?.couplings;
    if (!couplings) return undefined;
    const move = row.momentum.map((p, k) => p * this.mobility[k]);
    const [agreement, turn] = [new Float64Array(n * n), new Float64Array(n * n)];
    this.forEachPair(row, (i, j, last, earlier) => {
      // Going by the last step alone would keep a coupling from ever passing through zero.
      const expected = row.straightCoupling[i * n + j] ? last.map((d, k) => 2 * d - earlier[k]) : last;
      agreement[i * n + j] = dot(expected, couplings[i][j]);
    });
    row.stateSign.set(agreeingSigns(n, (i, j) => agreement[i * n + j]));
    this.forEachPair(row, (i, j, last, earlier) => {
      const now = couplings[i][j].map((d) => d * row.stateSign[i] * row.stateSign[j]);
      const [change, before] = [now.map((d, k) => d - last[k]), last.map((d, k) => d - earlier[k])];
      row.straightCoupling[i * n + j] = Number(dot(change, change) > LEVELLING * dot(change, before));
      earlier.set(last);
      last.set(now);
      const angle = (dot(earlier, move) + dot(last, move)) / 2;
      [turn[i * n + j], turn[j * n + i]] = [angle, -angle];
      this.largestTurn = Math.max(this.largestTurn, Math.abs(angle));
    });
    const generator = { real: new Float64Array(n * n), imaginary: turn.map((angle) => -angle) };
    const columns = Array.from({ length: n }, (_, j) => {
      const real = Float64Array.from({ length: n }, (_, i) => Number(i === j));
      return evolved({ real, imaginary: new Float64Array(n) }, generator, 1).real;
    });
    return matrixOf(n, (i, j) => columns[j][i]);
  }

  private forEachPair(
    { lastCoupling, earlierCoupling, position: { length } }: ProvidedRow,
    visit: (i: number, j: number, last: Float64Array, earlier: Float64Array) => void,
  ): void {
    for (let j = 1, at = 0; j < this.n; j++) {
      for (let i = 0; i < j; i++, at += length)
        visit(i, j, lastCoupling.subarray(at, at + length), earlierCoupling.subarray(at, at + length));
    }
  }
}
