import type { Activation, Layer } from '../../src/engines/ani/model.js';
import { activate } from './activation.js';

/** Affine layers with an activation between them, and one output. */
export class Network {
  private readonly values: Float64Array[];
  private readonly slopes: Float64Array[];
  /** The output's derivative by each layer's input. */
  private readonly derivatives: Float64Array[];

  constructor(
    private readonly layers: Layer[],
    private readonly activation: Activation,
  ) {
    this.values = layers.map(({ outputs }) => new Float64Array(outputs));
    this.slopes = layers.map(({ outputs }) => new Float64Array(outputs).fill(1));
    this.derivatives = [...layers.map(({ inputs }) => new Float64Array(inputs)), Float64Array.of(1)];
  }

  output(input: Float64Array): number {
    let x = input;
    for (const [l, { inputs, outputs, weight, bias }] of this.layers.entries()) {
      const y = this.values[l];
      for (let o = 0; o < outputs; o++) {
        let sum = bias[o];
        for (let i = 0, row = o * inputs; i < inputs; i++) sum += weight[row + i] * x[i];
        y[o] = sum;
      }
      if (l < this.layers.length - 1) activate(this.activation, y, this.slopes[l]);
      x = y;
    }
    return x[0];
  }

  /** The derivative of the last `output` by its input. */
  derivative(): Float64Array {
    for (let l = this.layers.length - 1; l >= 0; l--) {
      const { inputs, outputs, weight } = this.layers[l];
      const below = this.derivatives[l].fill(0);
      for (let o = 0; o < outputs; o++) {
        const above = this.derivatives[l + 1][o] * this.slopes[l][o];
        for (let i = 0, row = o * inputs; i < inputs; i++) below[i] += weight[row + i] * above;
      }
    }
    return this.derivatives[0];
  }
}
