// A model that is written as expressions, behind the interface of those that are not.
import { REFERENCE_INFO } from '../ensemble/backend.js';
import { eigensystem } from '../numerics/linear-algebra.js';
import { withExplicitModes } from '../models/bath.js';
import { compileModel, modelCode } from '../models/code.js';
import type { Model } from '../models/model.js';
import { square, sum, times } from '../numerics/numbers.js';
import { isProvider, matrixElement, type Answer, type Provider, type Query } from './provider.js';

function adiabaticEvaluator(model: Model): (query: Query) => Answer {
  const { javascript, constants, data, offset } = modelCode(model);
  const compiled = compileModel(javascript)(Float64Array.from(constants), Float64Array.from(data));
  const n = model.potential.length;
  return ({ position, gradients: states, wanted }) => {
    const [x, matrix] = [Float64Array.from(position), new Float64Array(n * n)];
    const shared = offset + compiled.potential(x, matrix);
    const { values, vectors } = eigensystem(matrix);
    const slope = (i: number, j: number): number[] => {
      const [u, v, gradient] = [vectors[i], vectors[j], new Float64Array(x.length)];
      const weight = (a: number, b: number): number => (u[a] * v[b] + u[b] * v[a]) / 2;
      compiled.gradient(
        x,
        matrix.map((_, at) => weight(Math.floor(at / n), at % n)),
        gradient,
      );
      return [...gradient];
    };
    const coupling = (i: number, j: number): number[] =>
      slope(i, j).map((element) => (i === j ? 0 : element / (values[j] - values[i])));
    const dipoleSquared = (i: number): number =>
      sum((model.dipoles ?? []).map((dipole) => matrixElement(vectors[0], dipole, vectors[i]) ** 2));
    const energies = values.map((value) => shared + value);
    const gradients = times(n, (i) => (states.includes(i) ? slope(i, i) : null));
    if (![...energies, ...gradients.flatMap((gradient) => gradient ?? [])].every(Number.isFinite))
      return { failure: 'the model or its gradient is infinite or undefined' };
    return {
      energies,
      gradients,
      ...(wanted.includes('oscillatorStrengths') && {
        oscillatorStrengths: values.map((value, i) => (2 / 3) * (value - values[0]) * dipoleSquared(i)),
      }),
      ...(wanted.includes('couplings') && { couplings: square(n, coupling) }),
    };
  };
}

/** Any model as a provider. Expressions give their adiabatic states, in f64, with the modes of a bath as coordinates. */
export function providerOf(given: Model | Provider): Provider {
  if (isProvider(given)) return given;
  const model = withExplicitModes(given);
  return {
    ...model,
    states: model.potential.length,
    gives: model.dipoles ? ['couplings', 'oscillatorStrengths'] : ['couplings'],
    expensive: false,
    open() {
      const answer = adiabaticEvaluator(model);
      return Promise.resolve({
        info: { ...REFERENCE_INFO },
        evaluate: (queries) => Promise.resolve(queries.map(answer)),
        close: () => Promise.resolve(),
      });
    },
  };
}
