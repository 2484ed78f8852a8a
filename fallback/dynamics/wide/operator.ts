// A Hermitian matrix, each of whose entries is a constant plus at most one of the model's elements.
import type { Hermitian } from '../../../src/numerics/matrix.js';
import { times } from '../../../src/numerics/numbers.js';
import { imaginaryProduct, realProduct, type Amplitudes } from '../amplitudes.js';
import type { KernelInputs } from '../inputs.js';
import { dataBlock } from './inputs.js';

export function zeroMatrix(states: number): Hermitian {
  return { real: new Float64Array(states ** 2), imaginary: new Float64Array(states ** 2) };
}

/** Only the lower triangles of its results are set. */
export class Operator {
  private readonly states: number;
  private readonly constant: Hermitian;
  /** The element of each entry's real part and of its imaginary part, or −1. */
  private readonly real: Int32Array;
  private readonly imaginary: Int32Array;

  constructor(inputs: KernelInputs, name: string) {
    const size = inputs.states ** 2;
    const block = dataBlock(inputs, name, 4 * size);
    const [real, imaginary, ...elements] = times(4, (n) => block.slice(n * size, (n + 1) * size));
    this.states = inputs.states;
    this.constant = { real, imaginary };
    this.real = Int32Array.from(elements[0]);
    this.imaginary = Int32Array.from(elements[1]);
  }

  /** matrix = the operator, at these values of the elements. */
  set(matrix: Hermitian, values: Float64Array): void {
    matrix.real.set(this.constant.real);
    matrix.imaginary.set(this.constant.imaginary);
    this.addElements(matrix, values, 1);
  }

  /** matrix = how the operator changes when the elements do. */
  setChange(matrix: Hermitian, change: Float64Array): void {
    matrix.real.fill(0);
    matrix.imaginary.fill(0);
    this.addElements(matrix, change, 1);
  }

  /** matrix += factor · the operator. */
  add(matrix: Hermitian, values: Float64Array, factor: number): void {
    const { real, imaginary } = this.constant;
    for (let at = 0; at < real.length; at++) {
      matrix.real[at] += factor * real[at];
      matrix.imaginary[at] += factor * imaginary[at];
    }
    this.addElements(matrix, values, factor);
  }

  /** Adds to each element's weight the derivative by it of factor · Re⟨a|M|b⟩. */
  addWeights(weights: Float64Array, a: Amplitudes, b: Amplitudes, factor: number): void {
    const { states, real, imaginary } = this;
    for (let i = 0; i < states; i++) {
      for (let j = 0, at = i * states; j <= i; j++, at++) {
        if (real[at] >= 0)
          weights[real[at]] += factor * (realProduct(a, i, b, j) + (i === j ? 0 : realProduct(a, j, b, i)));
        if (imaginary[at] >= 0)
          weights[imaginary[at]] += factor * (imaginaryProduct(a, j, b, i) - imaginaryProduct(a, i, b, j));
      }
    }
  }

  /** The same for factor · Tr M. */
  addTraceWeights(weights: Float64Array, factor: number): void {
    for (let at = 0; at < this.real.length; at += this.states + 1)
      if (this.real[at] >= 0) weights[this.real[at]] += factor;
  }

  private addElements(matrix: Hermitian, values: Float64Array, factor: number): void {
    const { states, real, imaginary } = this;
    for (let i = 0; i < states; i++) {
      for (let at = i * states; at <= i * states + i; at++) {
        if (real[at] >= 0) matrix.real[at] += factor * values[real[at]];
        if (imaginary[at] >= 0) matrix.imaginary[at] += factor * values[imaginary[at]];
      }
    }
  }
}
