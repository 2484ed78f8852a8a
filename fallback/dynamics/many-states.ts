// Cyclic Jacobi rotations, started from the last step's states. A library's eigensolver would sort the states and
// mix degenerate ones at will; small rotations keep each state continuous, and allocate nothing.
import { rank, type Basis, type Trajectory } from './types.js';

const MOST_SWEEPS = 50;

export class ManyStates implements Basis {
  private readonly work: Float64Array;
  private readonly rotated: Float64Array;

  /** `meanBasis`, if it is not empty, has the signs that the states are to start with. */
  constructor(
    private readonly n: number,
    private readonly meanBasis: readonly number[],
  ) {
    this.work = new Float64Array(n);
    this.rotated = new Float64Array(n * n);
  }

  start(row: Trajectory, v: Float64Array): boolean {
    this.setIdentity(row.basis);
    const converged = this.follow(row, v, new Float64Array(v.length));
    const { n, meanBasis } = this;
    for (let j = 0; j < n && meanBasis.length > 0; j++) {
      let overlap = 0;
      for (let i = 0; i < n; i++) overlap += row.basis[i * n + j] * meanBasis[i * n + rank(row.energy, j)];
      for (let i = 0; i < n && overlap < 0; i++) row.basis[i * n + j] *= -1;
    }
    return converged;
  }

  follow(row: Trajectory, v: Float64Array, overlap: Float64Array): boolean {
    const { n, rotated } = this;
    this.similarityTransform(v, row.basis, 1, n, rotated);
    this.setIdentity(overlap);
    let sweeps = 0;
    for (let settled = false; !settled && sweeps < MOST_SWEEPS; sweeps++) {
      settled = true;
      for (let p = 0; p < n; p++) {
        for (let q = p + 1; q < n; q++) if (this.rotate(p, q, row.basis, overlap)) settled = false;
      }
    }
    let trace = 0;
    for (let i = 0; i < n; i++) trace += row.energy[i] = rotated[i * n + i];
    return sweeps < MOST_SWEEPS && Number.isFinite(trace);
  }

  toDiabatic(row: Trajectory, rho: Float64Array, result: Float64Array): void {
    this.similarityTransform(rho, row.basis, this.n, 1, result);
  }

  matrix(row: Trajectory): Float64Array {
    return row.basis.slice();
  }

  gauge(): number[] {
    return new Array<number>(this.n).fill(1);
  }

  private setIdentity(matrix: Float64Array): void {
    for (let at = 0; at < matrix.length; at++) matrix[at] = at % (this.n + 1) === 0 ? 1 : 0;
  }

  /** result_ij = Σ_kl B_ik a_kl B_jl, where B_ik is u[i · outer + k · inner]. */
  private similarityTransform(
    a: Float64Array,
    u: Float64Array,
    outer: number,
    inner: number,
    result: Float64Array,
  ): void {
    const { n, work } = this;
    for (let i = 0; i < n; i++) {
      for (let l = 0; l < n; l++) {
        let sum = 0;
        for (let k = 0; k < n; k++) sum += u[i * outer + k * inner] * a[k * n + l];
        work[l] = sum;
      }
      for (let j = i; j < n; j++) {
        let sum = 0;
        for (let l = 0; l < n; l++) sum += work[l] * u[j * outer + l * inner];
        result[i * n + j] = result[j * n + i] = sum;
      }
    }
  }

  /** Zeroes element (p, q) by the smaller of the two angles that do so. Returns false if it was zero already. */
  private rotate(p: number, q: number, basis: Float64Array, overlap: Float64Array): boolean {
    const { n, rotated: a } = this;
    const element = a[p * n + q];
    const first = a[p * n + p];
    const second = a[q * n + q];
    if (Math.abs(element) <= Number.EPSILON * (Math.abs(first) + Math.abs(second))) return false;
    const cot2 = (second - first) / (2 * element);
    const tan = (cot2 < 0 ? -1 : 1) / (Math.abs(cot2) + Math.sqrt(cot2 * cot2 + 1));
    const cos = 1 / Math.sqrt(tan * tan + 1);
    const sin = tan * cos;
    for (let k = 0; k < n; k++) {
      rotatePair(basis, k * n + p, k * n + q, cos, sin);
      rotatePair(overlap, p * n + k, q * n + k, cos, sin);
      rotatePair(a, k * n + p, k * n + q, cos, sin);
    }
    for (let k = 0; k < n; k++) rotatePair(a, p * n + k, q * n + k, cos, sin);
    a[p * n + q] = a[q * n + p] = 0;
    return true;
  }
}

function rotatePair(values: Float64Array, i: number, j: number, cos: number, sin: number): void {
  const first = values[i];
  values[i] = cos * first - sin * values[j];
  values[j] = sin * first + cos * values[j];
}
