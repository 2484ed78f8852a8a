// The eigensystem of a Hermitian or a large symmetric matrix, by Householder reflections and the implicit QL method
// (Golub and Van Loan, Matrix Computations, section 8.3). ml-matrix has no complex numbers, and walks down columns.
import { tridiagonalVectors } from './inverse-iteration.js';
import { identity, sizeOf } from './matrix.js';
import { dot, largestMagnitude, range } from './numbers.js';
import { dotsWith, subtractRows } from './rows.js';

/** Real if it has no imaginary part. */
export interface ComplexArray {
  real: Float64Array;
  imaginary?: Float64Array;
}

export interface HermitianEigensystem {
  /** Rising. All NaN if an element is undefined. */
  values: number[];
  /** One for each value. */
  vectors: ComplexArray[];
}

/** Q† A Q, with Q the product of the reflections 1 − v v†, followed by the phases. */
interface Reduction {
  diagonal: Float64Array;
  /** Element k joins rows k and k + 1. */
  beside: Float64Array;
  reflections: ComplexArray[];
  phases: Required<ComplexArray>;
}

const MOST_SHIFTS = 60;
/** Up to this size the vectors are turned along with the matrix, which is more accurate. Beyond, it is too slow. */
const MOST_TURNED = 300;
/** Reflections that are applied together, so that they stay in the cache. */
const BATCH = 16;

/** A ← (1 − v v†) A (1 − v v†) in the leading rows that v spans. Only the lower triangle is kept. */
function reflectReal(a: Float64Array, n: number, v: Float64Array): void {
  const size = v.length;
  const p = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const row = i * n;
    const vi = v[i];
    let total = 0;
    for (let j = 0; j < i; j++) {
      const element = a[row + j];
      total += element * v[j];
      p[j] += element * vi;
    }
    p[i] += total + a[row + i] * vi;
  }
  let half = 0;
  for (let i = 0; i < size; i++) half += (v[i] * p[i]) / 2;
  for (let i = 0; i < size; i++) p[i] -= half * v[i];
  for (let i = 0; i < size; i++) {
    const row = i * n;
    const vi = v[i];
    const pi = p[i];
    for (let j = 0; j <= i; j++) a[row + j] -= vi * p[j] + pi * v[j];
  }
}

function reflectComplex(a: Float64Array, b: Float64Array, n: number, v: Float64Array, w: Float64Array): void {
  const size = v.length;
  const [p, q] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0; i < size; i++) {
    for (let j = 0, at = i * n; j < i; j++, at++) {
      p[i] += a[at] * v[j] - b[at] * w[j];
      q[i] += a[at] * w[j] + b[at] * v[j];
      p[j] += a[at] * v[i] + b[at] * w[i];
      q[j] += a[at] * w[i] - b[at] * v[i];
    }
    p[i] += a[i * n + i] * v[i];
    q[i] += a[i * n + i] * w[i];
  }
  let half = 0;
  for (let i = 0; i < size; i++) half += (v[i] * p[i] + w[i] * q[i]) / 2;
  for (let i = 0; i < size; i++) {
    p[i] -= half * v[i];
    q[i] -= half * w[i];
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0, at = i * n; j <= i; j++, at++) {
      a[at] -= v[i] * p[j] + w[i] * q[j] + p[i] * v[j] + q[i] * w[j];
      b[at] -= w[i] * p[j] - v[i] * q[j] + q[i] * v[j] - p[i] * w[j];
    }
  }
}

/** Of `matrix` divided by `scale`. It clears the rows from the last one upwards. */
function reduce(matrix: ComplexArray, scale: number): Reduction {
  const n = sizeOf(matrix.real);
  const a = matrix.real.map((value) => value / scale);
  const b = matrix.imaginary?.map((value) => value / scale);
  const beside = new Float64Array(n);
  const reflections: ComplexArray[] = [];
  const phases = { real: new Float64Array(n).fill(1), imaginary: new Float64Array(n) };
  for (let i = n - 1; i > 0; i--) {
    const v = a.slice(i * n, i * n + i);
    const w = b?.slice(i * n, i * n + i).map((value) => -value);
    let squares = 0;
    for (let j = 0; j < i; j++) squares += v[j] ** 2 + (w ? w[j] ** 2 : 0);
    // Smaller squares have lost their digits, and such a row is as good as clear.
    if (squares < 1e-280) continue;
    const length = Math.sqrt(squares);
    const last = Math.hypot(v[i - 1], w?.[i - 1] ?? 0);
    const [cos, sin] = last > 1e-280 ? [v[i - 1] / last, (w?.[i - 1] ?? 0) / last] : [1, 0];
    v[i - 1] += cos * length;
    if (w) w[i - 1] += sin * length;
    const factor = 1 / Math.sqrt(length * (length + last));
    for (let j = 0; j < i; j++) {
      v[j] *= factor;
      if (w) w[j] *= factor;
    }
    if (b && w) reflectComplex(a, b, n, v, w);
    else reflectReal(a, n, v);
    reflections.push({ real: v, imaginary: w });
    // The reflection leaves −(cos + i sin) length above the diagonal, and the phase makes that real.
    beside[i - 1] = -length;
    phases.real[i - 1] = cos * phases.real[i] - sin * phases.imaginary[i];
    phases.imaginary[i - 1] = cos * phases.imaginary[i] + sin * phases.real[i];
  }
  const diagonal = beside.map((_, i) => a[i * n + i]);
  return { diagonal, beside, reflections: reflections.reverse(), phases };
}

function rotate(first: Float64Array, second: Float64Array, cos: number, sin: number): void {
  for (let k = 0; k < first.length; k++) {
    const a = first[k];
    const b = second[k];
    first[k] = cos * a - sin * b;
    second[k] = sin * a + cos * b;
  }
}

/** Of the diagonal `d` and the elements `e` beside it. Leaves the eigenvalues in `d`, and turns `rows`, if there are any, along with the matrix. */
function diagonalise(d: Float64Array, e: Float64Array, rows: readonly Float64Array[]): void {
  const n = d.length;
  const negligible = (Number.EPSILON / 2) * Math.max(largestMagnitude(d), largestMagnitude(e));
  for (let first = 0; first < n; first++) {
    for (let shifts = 0; ; shifts++) {
      let last = first;
      while (last < n - 1 && Math.abs(e[last]) > negligible) last++;
      if (last === first) break;
      if (shifts === MOST_SHIFTS) throw new Error('the eigenvalues of a matrix did not converge');
      const ratio = (d[first + 1] - d[first]) / (2 * e[first]);
      let g = d[last] - d[first] + e[first] / (ratio + (ratio < 0 ? -1 : 1) * Math.hypot(ratio, 1));
      let [cos, sin, moved] = [1, 1, 0];
      for (let i = last - 1; i >= first; i--) {
        const bulge = sin * e[i];
        const element = cos * e[i];
        const radius = Math.hypot(bulge, g);
        e[i + 1] = radius;
        cos = radius === 0 ? 1 : g / radius;
        sin = radius === 0 ? 0 : bulge / radius;
        g = d[i + 1] - moved;
        const mixed = (d[i] - g) * sin + 2 * cos * element;
        moved = sin * mixed;
        d[i + 1] = g + moved;
        g = cos * mixed - element;
        if (rows.length > 0) rotate(rows[i], rows[i + 1], cos, sin);
      }
      d[first] -= moved;
      e[first] = g;
      e[last] = 0;
    }
  }
}

/** x ← (1 − v v†) x, for each reflection in turn. */
function reflectComplexVector(reflections: readonly ComplexArray[], x: Float64Array, y: Float64Array): void {
  for (const { real: v, imaginary } of reflections) {
    const w = imaginary!;
    const [re, im] = [dot(v, x) + dot(w, y), dot(v, y) - dot(w, x)];
    for (let k = 0; k < v.length; k++) {
      x[k] -= re * v[k] - im * w[k];
      y[k] -= re * w[k] + im * v[k];
    }
  }
}

/** The same for real vectors. The factor of each reflection is corrected for those before it in its batch. */
function reflectRealVectors(reflections: readonly ComplexArray[], vectors: readonly Float64Array[]): void {
  for (let first = 0; first < reflections.length; first += BATCH) {
    const given = reflections.slice(first, first + BATCH);
    const length = given.at(-1)!.real.length;
    const batch = given.map(({ real }) => {
      const padded = new Float64Array(length);
      padded.set(real);
      return padded;
    });
    const overlaps = batch.map((v, i) => dotsWith(v, batch.slice(0, i)));
    for (const vector of vectors) {
      const x = vector.subarray(0, length);
      const factors = dotsWith(x, batch);
      for (let i = 1; i < batch.length; i++) factors[i] -= dot(overlaps[i], factors);
      subtractRows(x, factors, batch);
    }
  }
}

function solve(matrix: ComplexArray, hasVectors: boolean): HermitianEigensystem {
  const n = sizeOf(matrix.real);
  const scale = Math.max(largestMagnitude(matrix.real), largestMagnitude(matrix.imaginary ?? []));
  if (!Number.isFinite(scale)) {
    const undefinedVector = { real: new Float64Array(n).fill(NaN) };
    return { values: [...undefinedVector.real], vectors: range(n).map(() => undefinedVector) };
  }
  const reduction = reduce(matrix, scale || 1);
  const { diagonal, beside, phases, reflections } = reduction;
  const turned = hasVectors && n <= MOST_TURNED ? n : 0;
  const unit = identity(turned);
  const rows = range(turned).map((i) => unit.subarray(i * n, i * n + n));
  const unordered = diagonal.slice();
  diagonalise(unordered, beside.slice(), rows);
  const order = range(n).sort((i, j) => unordered[i] - unordered[j]);
  const levels = order.map((i) => unordered[i]);
  const values = levels.map((level) => level * scale);
  if (!hasVectors) return { values, vectors: [] };

  const reduced = turned > 0 ? order.map((i) => rows[i]) : tridiagonalVectors(diagonal, beside, levels);
  const vectors = reduced.map((row) => ({
    real: row.map((value, k) => value * phases.real[k]),
    imaginary: matrix.imaginary && row.map((value, k) => value * phases.imaginary[k]),
  }));
  if (matrix.imaginary)
    for (const { real, imaginary } of vectors) reflectComplexVector(reflections, real, imaginary!);
  else
    reflectRealVectors(
      reflections,
      vectors.map(({ real }) => real),
    );
  return { values, vectors };
}

/** The matrix is given row after row. */
export function hermitianEigensystem(matrix: ComplexArray): HermitianEigensystem {
  return solve(matrix, true);
}

export function hermitianEigenvalues(matrix: ComplexArray): number[] {
  return solve(matrix, false).values;
}
