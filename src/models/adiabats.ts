import { eigensystem } from '../expression/eigensystem.js';
import { compileJavascript, modelCode } from './code.js';
import type { Model } from './model.js';

/** A model at one point, in f64. */
export interface Adiabats {
  /** V, row after row. */
  diabatic: number[];
  /** Rising. NaN where the model is undefined. */
  energies: number[];
  /** The energies less what all states share, which keeps their gaps precise. */
  levels: number[];
  /** The diabatic components of each state. */
  vectors: number[][];
  /** ⟨i|∇V|j⟩. It must be called before the model is evaluated elsewhere. */
  slope(i: number, j: number): number[];
}

/** For a model without a bath. */
export function adiabatsOf(model: Model): (position: ArrayLike<number>) => Adiabats {
  const { javascript, constants, data, offset } = modelCode(model);
  const compiled = compileJavascript(javascript)(Float64Array.from(constants), Float64Array.from(data));
  const states = model.potential.length;
  const [x, gradient] = [0, 1].map(() => new Float64Array(model.mass.length));
  const [matrix, weights] = [0, 1].map(() => new Float64Array(states * states));
  return (position) => {
    x.set(position);
    const shared = offset + compiled.potential(x, matrix);
    const { values, vectors } = eigensystem(matrix);
    return {
      diabatic: Array.from(matrix, (value, at) => (at % (states + 1) === 0 ? shared + value : value)),
      energies: values.map((value) => shared + value),
      levels: values,
      vectors,
      slope: (i, j) => {
        const [u, v] = [vectors[i], vectors[j]];
        for (let a = 0; a < states; a++) {
          for (let b = 0; b < states; b++) weights[a * states + b] = (u[a] * v[b] + v[a] * u[b]) / 2;
        }
        compiled.gradient(x, weights, gradient);
        return [...gradient];
      },
    };
  };
}
