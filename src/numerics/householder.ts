// Reduces a Hermitian matrix to a real tridiagonal one (Golub and Van Loan, Matrix Computations, section 8.3).
import { times } from './numbers.js';

/** Real if it has no imaginary part. */
export interface ComplexArray {
  real: Float64Array;
  imaginary?: Float64Array;
}

/** A ← (1 − v v†) A (1 − v v†) in the leading rows that v spans. Only the lower triangle is kept. */
function reflectReal(a: Float64Array, n: number, v: Float64Array, p: Float64Array): void {
  const size = v.length;
  p.fill(0);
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

function reflectComplex(
  a: Float64Array,
  b: Float64Array,
  n: number,
  v: Float64Array,
  w: Float64Array,
  p: Float64Array,
  q: Float64Array,
): void {
  const size = v.length;
  p.fill(0);
  q.fill(0);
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

function reflectPart(v: Float64Array, x: Float64Array): void {
  let overlap = 0;
  for (let k = 0; k < v.length; k++) overlap += v[k] * x[k];
  for (let k = 0; k < v.length; k++) x[k] -= overlap * v[k];
}

/** x ← (1 − v v†) x */
function reflectVector(
  { real: v, imaginary: w }: ComplexArray,
  { real: x, imaginary: y }: ComplexArray,
): void {
  if (!w || !y) {
    reflectPart(v, x);
    if (y) reflectPart(v, y);
    return;
  }
  let re = 0;
  let im = 0;
  for (let k = 0; k < v.length; k++) {
    re += v[k] * x[k] + w[k] * y[k];
    im += v[k] * y[k] - w[k] * x[k];
  }
  for (let k = 0; k < v.length; k++) {
    x[k] -= re * v[k] - im * w[k];
    y[k] -= re * w[k] + im * v[k];
  }
}

/** Q† A Q, with Q the product of the reflections 1 − v v†, followed by phases. It can be used again, and allocates once. */
export class Householder {
  readonly diagonal: Float64Array;
  /** Element k joins rows k and k + 1. */
  readonly beside: Float64Array;
  /** Number i spans i rows, and takes the place of the row that it clears. */
  readonly reflections: ComplexArray[];
  readonly phases: Required<ComplexArray>;
  private readonly matrix: ComplexArray;
  private readonly work: Required<ComplexArray>;

  constructor(
    private readonly size: number,
    isComplex: boolean,
  ) {
    const vector = (): Float64Array => new Float64Array(size);
    const real = new Float64Array(size * size);
    const imaginary = isComplex ? new Float64Array(size * size) : undefined;
    this.matrix = { real, imaginary };
    this.reflections = times(size, (i) => ({
      real: real.subarray(i * size, i * size + i),
      imaginary: imaginary?.subarray(i * size, i * size + i),
    }));
    this.diagonal = vector();
    this.beside = vector();
    this.phases = { real: vector(), imaginary: vector() };
    this.work = { real: vector(), imaginary: vector() };
  }

  /**
   * Reads the lower triangle. The tridiagonal matrix is divided by the scale that is returned, so that no square
   * overflows. If an element is undefined, the scale is not finite and nothing is done.
   */
  reduce({ real, imaginary }: ComplexArray): number {
    const { size: n, matrix, phases } = this;
    let largest = 0;
    for (let i = 0; i < n; i++) {
      for (let at = i * n; at <= i * n + i; at++)
        largest = Math.max(largest, Math.abs(real[at]), imaginary ? Math.abs(imaginary[at]) : 0);
    }
    if (!Number.isFinite(largest)) return largest;
    const scale = largest || 1;
    for (let i = 0; i < n; i++) {
      for (let at = i * n; at <= i * n + i; at++) {
        matrix.real[at] = real[at] / scale;
        if (matrix.imaginary && imaginary) matrix.imaginary[at] = imaginary[at] / scale;
      }
    }
    phases.real.fill(1);
    phases.imaginary.fill(0);
    this.beside.fill(0);
    for (let i = n - 1; i > 0; i--) this.clearRow(i);
    for (let i = 0; i < n; i++) this.diagonal[i] = matrix.real[i * n + i];
    return scale;
  }

  /** x ← Q† x */
  toTridiagonal(x: ComplexArray): void {
    for (let i = this.size - 1; i > 0; i--) reflectVector(this.reflections[i], x);
    this.turn(x, -1);
  }

  /** x ← Q x */
  fromTridiagonal(x: ComplexArray): void {
    this.turn(x, 1);
    for (let i = 1; i < this.size; i++) reflectVector(this.reflections[i], x);
  }

  private turn({ real: x, imaginary: y }: ComplexArray, sense: number): void {
    for (let k = 0; k < this.size; k++) {
      const cos = this.phases.real[k];
      const sin = sense * this.phases.imaginary[k];
      const old = x[k];
      x[k] = cos * old - (y ? sin * y[k] : 0);
      if (y) y[k] = cos * y[k] + sin * old;
    }
  }

  private clearRow(i: number): void {
    const { size: n, matrix, phases, work } = this;
    const { real: v, imaginary: w } = this.reflections[i];
    let squares = 0;
    for (let j = 0; j < i; j++) squares += v[j] * v[j] + (w ? w[j] * w[j] : 0);
    // Smaller squares have lost their digits, and such a row is as good as clear.
    if (squares < 1e-280) {
      v.fill(0);
      w?.fill(0);
      return;
    }
    if (w) for (let j = 0; j < i; j++) w[j] = -w[j];
    const length = Math.sqrt(squares);
    const last = w ? Math.hypot(v[i - 1], w[i - 1]) : Math.abs(v[i - 1]);
    const cos = last > 1e-280 ? v[i - 1] / last : 1;
    const sin = last > 1e-280 && w ? w[i - 1] / last : 0;
    v[i - 1] += cos * length;
    if (w) w[i - 1] += sin * length;
    const factor = 1 / Math.sqrt(length * (length + last));
    for (let j = 0; j < i; j++) {
      v[j] *= factor;
      if (w) w[j] *= factor;
    }
    if (matrix.imaginary && w)
      reflectComplex(matrix.real, matrix.imaginary, n, v, w, work.real, work.imaginary);
    else reflectReal(matrix.real, n, v, work.real);
    // The reflection leaves −(cos + i sin) length above the diagonal, and the phase makes that real.
    this.beside[i - 1] = -length;
    phases.real[i - 1] = cos * phases.real[i] - sin * phases.imaginary[i];
    phases.imaginary[i - 1] = cos * phases.imaginary[i] + sin * phases.real[i];
  }
}
