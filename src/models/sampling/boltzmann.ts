// The Boltzmann density of one adiabatic state of a model.
import { eigensystem } from '../../numerics/linear-algebra.js';
import { compileModel } from '../code.js';
import type { LogDensity } from './target.js';

export interface BoltzmannOptions {
  states: number;
  /** Of a `ModelCode`. */
  javascript: string;
}

export type BoltzmannSettings = { modelConstant: number[]; inverseTemperature: number; surface: number };

/** Returns eigenvalue number `state` of a symmetric matrix, counted upwards, and writes its projector to `weights`. */
function eigenvalue(matrix: Float64Array, states: number, state: number, weights: Float64Array): number {
  if (states === 1) {
    weights[0] = 1;
    return matrix[0];
  }
  if (states === 2) {
    const [z, x] = [(matrix[0] - matrix[3]) / 2, matrix[1]];
    const splitting = (2 * state - 1) * Math.sqrt(z * z + x * x);
    const [along, across] = splitting === 0 ? [1, 0] : [z / splitting, x / splitting];
    weights.set([(1 + along) / 2, across / 2, across / 2, (1 - along) / 2]);
    return (matrix[0] + matrix[3]) / 2 + splitting;
  }
  const { values, vectors } = eigensystem(matrix);
  const vector = vectors[state];
  weights.set(vector.flatMap((a) => vector.map((b) => a * b)));
  return values[state];
}

export function boltzmannLogDensity(
  { states, javascript }: BoltzmannOptions,
  { modelConstant, inverseTemperature, surface }: BoltzmannSettings,
  data: Float64Array,
): LogDensity {
  const model = compileModel(javascript)(Float64Array.from(modelConstant), data);
  const [matrix, weights] = [0, 1].map(() => new Float64Array(states * states));
  const at = (x: Float64Array): number =>
    -inverseTemperature * (model.potential(x, matrix) + eigenvalue(matrix, states, surface, weights));
  return {
    at,
    withGradient(x, gradient) {
      const value = at(x);
      model.gradient(x, weights, gradient);
      for (let k = 0; k < gradient.length; k++) gradient[k] *= -inverseTemperature;
      return value;
    },
  };
}
