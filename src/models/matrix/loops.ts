// A large real model of the second degree as a table of numbers, and the loops over it that stand for its code.
import { sum, times } from '../../numerics/numbers.js';
import { compiledPolynomials } from './evaluate.js';
import type { MatrixForm, PolynomialElements } from './form.js';

/** States, coordinates, elements, entries of the curvature, and products. */
const HEADER = 5;

export function packed({
  states,
  hamiltonian,
  elements,
}: MatrixForm & { elements: PolynomialElements }): number[] {
  const { centre, count, curvature, linear, quadratic } = elements;
  const header = [states, centre.length, count, curvature.length, quadratic.length];
  const products = quadratic.flatMap(({ element, first, second, value }) => [element, first, second, value]);
  const parts = [header, hamiltonian.constant.real, hamiltonian.real, centre, curvature, linear, products];
  const data = new Array<number>(sum(parts.map(({ length }) => length)));
  let at = 0;
  for (const part of parts) for (let k = 0; k < part.length; k++) data[at++] = part[k];
  return data;
}

/** A `CompiledModel`, from numbers that begin with those of `packed`. */
export function polynomialLoops(numbers: ArrayLike<number>): {
  potential(x: Float64Array, matrix: Float64Array): number;
  gradient(x: Float64Array, weights: Float64Array, gradient: Float64Array): void;
} {
  const data = numbers instanceof Float64Array ? numbers : Float64Array.from(numbers);
  let end = 0;
  const take = (length: number): Float64Array => data.subarray(end, (end += length));
  const [states, coordinates, count, curvatures, products] = take(HEADER);
  const [constant, elementOf] = [take(states ** 2), Int32Array.from(take(states ** 2))];
  const elements = compiledPolynomials({
    kind: 'polynomial',
    count,
    centre: [...take(coordinates)],
    curvature: take(curvatures),
    linear: take(count * coordinates),
    quadratic: times(products, () => {
      const [element, first, second, value] = take(4);
      return { element, first, second, value };
    }),
  });
  const [values, totals] = times(2, () => new Float64Array(count + 1));
  return {
    potential(x, matrix) {
      elements.values(x, values);
      for (let at = 0; at < constant.length; at++)
        matrix[at] = constant[at] + (elementOf[at] < 0 ? 0 : values[elementOf[at]]);
      return values[count];
    },
    gradient(x, weights, gradient) {
      totals.fill(0);
      for (let i = 0; i < states; i++) {
        totals[count] += weights[i * states + i];
        for (let j = i, at = i * states + i; j < states; j++, at++)
          if (elementOf[at] >= 0) totals[elementOf[at]] += (i === j ? 1 : 2) * weights[at];
      }
      elements.gradient(x, totals, gradient);
    },
  };
}
