// A matrix form at one geometry, on the host and in f64.
import { compile } from '../../expression/code.js';
import { sizeOf, type Hermitian } from '../../numerics/matrix.js';
import type { CompiledElements, ElementMatrix, MatrixForm, PolynomialElements } from './form.js';

export function compiledPolynomials({
  count,
  centre,
  linear,
  quadratic,
  curvature,
}: PolynomialElements): CompiledElements {
  const size = centre.length;
  const [d, restoring] = [new Float64Array(size), new Float64Array(size)];
  const rowTimes = (matrix: Float64Array, row: number): number => {
    let total = 0;
    for (let k = 0; k < size; k++) total += matrix[row * size + k] * d[k];
    return total;
  };
  return {
    values(x, values) {
      for (let k = 0; k < size; k++) d[k] = x[k] - centre[k];
      for (let k = 0; k < size; k++)
        restoring[k] = curvature.length > size ? rowTimes(curvature, k) : curvature[k] * d[k];
      for (let e = 0; e < count; e++) values[e] = rowTimes(linear, e);
      for (const { element, first, second, value } of quadratic)
        values[element] += value * d[first] * d[second];
      values[count] = rowTimes(restoring, 0) / 2;
    },
    gradient(_, weights, gradient) {
      for (let k = 0; k < size; k++) gradient[k] = weights[count] * restoring[k];
      for (let e = 0; e < count; e++) {
        const weight = weights[e];
        if (weight !== 0) for (let k = 0; k < size; k++) gradient[k] += weight * linear[e * size + k];
      }
      for (const { element, first, second, value } of quadratic) {
        gradient[first] += weights[element] * value * d[second];
        gradient[second] += weights[element] * value * d[first];
      }
    },
  };
}

/** The common part is one more value, after the elements. */
export function compiledElements({ elements }: Pick<MatrixForm, 'elements'>): CompiledElements {
  if (elements.kind === 'polynomial') return compiledPolynomials(elements);
  const { javascript, constants, data } = elements;
  return compile<CompiledElements>(javascript)(Float64Array.from(constants), Float64Array.from(data));
}

/** Both triangles, for these values of the elements. It lacks the offset and the common part. */
export function matrixAt({ constant, real, imaginary }: ElementMatrix, values: Float64Array): Hermitian {
  const n = sizeOf(real);
  const matrix = { real: constant.real.slice(), imaginary: constant.imaginary.slice() };
  for (let i = 0; i < n; i++) {
    for (let j = 0, at = i * n; j <= i; j++, at++) {
      if (real[at] >= 0) matrix.real[j * n + i] = matrix.real[at] += values[real[at]];
      if (imaginary[at] >= 0) matrix.imaginary[j * n + i] = -(matrix.imaginary[at] += values[imaginary[at]]);
    }
  }
  return matrix;
}
