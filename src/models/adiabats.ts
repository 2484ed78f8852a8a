import { eigensystem } from '../numerics/linear-algebra.js';
import { compileModel, modelCode } from './code.js';
import type { Model } from './model.js';

/** A model at one point, in f64. */
export interface Adiabats {
  /** Rising. NaN where the model is undefined. */
  energies: number[];
  /** The energies less what all states share, which keeps their gaps precise. */
  levels: number[];
  /** The diabatic components of each state. */
  vectors: number[][];
}

/** V = shared + matrix, for a model without a bath. The next call overwrites `matrix`. */
export function diabatsOf(
  model: Model,
): (position: ArrayLike<number>) => { shared: number; matrix: Float64Array } {
  const { javascript, constants, data, offset } = modelCode(model);
  const compiled = compileModel(javascript)(Float64Array.from(constants), Float64Array.from(data));
  const x = new Float64Array(model.mass.length);
  const matrix = new Float64Array(model.potential.length ** 2);
  return (position) => {
    x.set(position);
    return { shared: offset + compiled.potential(x, matrix), matrix };
  };
}

/** For a model without a bath. */
export function adiabatsOf(model: Model): (position: ArrayLike<number>) => Adiabats {
  const diabats = diabatsOf(model);
  return (position) => {
    const { shared, matrix } = diabats(position);
    const { values, vectors } = eigensystem(matrix);
    return { energies: values.map((value) => shared + value), levels: values, vectors };
  };
}
