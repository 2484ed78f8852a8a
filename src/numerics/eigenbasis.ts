// The eigenbasis of a Hermitian matrix, kept as the reflections and rotations that lead to it. To take a few vectors
// there and back costs much less than to form the eigenvectors.
import { Householder, type ComplexArray } from './householder.js';
import { diagonalise, type Rotations } from './implicit-ql.js';

type Vector = Required<ComplexArray>;

/** Row, cosine and sine of each rotation in turn. */
class RotationList implements Rotations {
  private numbers = new Float64Array(3);
  private length = 0;

  clear(): void {
    this.length = 0;
  }

  add(row: number, cos: number, sin: number): void {
    if (this.length === this.numbers.length) {
      const old = this.numbers;
      (this.numbers = new Float64Array(2 * old.length)).set(old);
    }
    this.numbers[this.length++] = row;
    this.numbers[this.length++] = cos;
    this.numbers[this.length++] = sin;
  }

  /** With a sense of −1, it undoes them. */
  apply({ real: x, imaginary: y }: Vector, sense: 1 | -1): void {
    const { numbers, length } = this;
    for (let at = sense > 0 ? 0 : length - 3; at >= 0 && at < length; at += 3 * sense) {
      const i = numbers[at] | 0;
      const cos = numbers[at + 1];
      const sin = sense * numbers[at + 2];
      const oldX = x[i];
      const oldY = y[i];
      x[i] = cos * oldX - sin * x[i + 1];
      y[i] = cos * oldY - sin * y[i + 1];
      x[i + 1] = sin * oldX + cos * x[i + 1];
      y[i + 1] = sin * oldY + cos * y[i + 1];
    }
  }
}

/** It can be used for one matrix after another, and soon allocates nothing. */
export class Eigenbasis {
  /** Rising. All NaN if an element is undefined. */
  readonly values: Float64Array;
  private readonly reduction: Householder;
  private readonly rotations = new RotationList();
  /** Where the rotations leave each of the values. */
  private readonly order: Int32Array;
  private readonly work: Vector;

  constructor(size: number, isComplex: boolean) {
    this.values = new Float64Array(size);
    this.reduction = new Householder(size, isComplex);
    this.order = new Int32Array(size);
    this.work = { real: new Float64Array(size), imaginary: new Float64Array(size) };
  }

  /** Reads the lower triangle. Returns false if an element is undefined. */
  decompose(matrix: ComplexArray): boolean {
    const { reduction, rotations, order, values } = this;
    const scale = reduction.reduce(matrix);
    if (!Number.isFinite(scale)) {
      values.fill(NaN);
      return false;
    }
    const { diagonal, beside } = reduction;
    rotations.clear();
    diagonalise(diagonal, beside, rotations);
    for (let i = 0; i < order.length; i++) {
      let place = i;
      for (; place > 0 && diagonal[order[place - 1]] > diagonal[i]; place--) order[place] = order[place - 1];
      order[place] = i;
    }
    for (let i = 0; i < order.length; i++) values[i] = scale * diagonal[order[i]];
    return true;
  }

  /** result = W† x, where the columns of W are the eigenvectors. */
  toEigenbasis(x: Vector, result = x): void {
    const { work, order } = this;
    work.real.set(x.real);
    work.imaginary.set(x.imaginary);
    this.reduction.toTridiagonal(work);
    this.rotations.apply(work, 1);
    for (let i = 0; i < order.length; i++) {
      result.real[i] = work.real[order[i]];
      result.imaginary[i] = work.imaginary[order[i]];
    }
  }

  /** result = W c */
  fromEigenbasis(c: Vector, result = c): void {
    const { work, order } = this;
    for (let i = 0; i < order.length; i++) {
      work.real[order[i]] = c.real[i];
      work.imaginary[order[i]] = c.imaginary[i];
    }
    this.rotations.apply(work, -1);
    this.reduction.fromTridiagonal(work);
    result.real.set(work.real);
    result.imaginary.set(work.imaginary);
  }
}
