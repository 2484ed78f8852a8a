import { InputError } from '../errors.js';
import { Emitter, JAVASCRIPT, WGSL } from '../expression/emit.js';
import { evaluator } from '../expression/evaluate.js';
import { weightedGradient, type Term } from '../expression/gradient.js';
import { splitDiagonal } from './diagonal.js';
import type { Model } from './model.js';

/**
 * A model as code for both backends. With V = offset + common(x) + matrix(x), each language gets two functions:
 *
 * - `potential` gives `common`, and `matrix` by rows.
 * - `gradient` gives Σ_ij W_ij ∇V_ij for a symmetric W. That is minus the force if W is a density matrix, and lies
 *   along the nonadiabatic coupling if W is the outer product of two states.
 */
export interface ModelCode {
  wgsl: string;
  /** The body of a function of `constants` that returns a `CompiledModel`. */
  javascript: string;
  constants: number[];
  offset: number;
  /** Arithmetic operations in one call of each function. */
  operations: number;
}

export interface CompiledModel {
  /** Fills `matrix` and returns `common`. */
  potential(x: Float64Array, matrix: Float64Array): number;
  gradient(x: Float64Array, weights: Float64Array, gradient: Float64Array): void;
}

export function modelCode({ graph, potential, parameters, mass }: Model): ModelCode {
  const states = potential.length;
  const diagonal = potential.map((row, i) => row[i]);
  const { offset, common, rest } = splitDiagonal(graph, diagonal);
  const matrix = potential.flatMap((row, i) =>
    row.map((_, j) => (i === j ? rest[i] : potential[Math.min(i, j)][Math.max(i, j)])),
  );
  const terms = matrix.flatMap((value, at): Term[] => {
    const [i, j] = [Math.floor(at / states), at % states];
    const weight = graph.input('weight', at);
    return i > j ? [] : [[i === j ? weight : graph.apply('add', weight, weight), value]];
  });
  terms.push([graph.sum(rest.map((_, i) => graph.input('weight', i * states + i))), common]);
  const gradient = weightedGradient(graph, terms, mass.length);
  const values = [common, ...matrix];

  const emitter = new Emitter(graph, [...values, ...gradient]);
  const numbers = evaluator(graph, [offset, ...emitter.constants])({ parameter: parameters });
  if (!numbers.every(Number.isFinite)) {
    throw new InputError(
      'model: a constant part of a formula is infinite or undefined, as 1 / 0 or sqrt(-1) are',
    );
  }
  const js = (id: number): string => emitter.name(id, JAVASCRIPT);
  const wgsl = (id: number): string => emitter.name(id, WGSL);
  const [potentialLines, gradientLines] = [values, gradient].map((ids) => emitter.statements(ids, WGSL));
  return {
    wgsl: [
      'fn model_potential(x: Vector) -> Potential {',
      ...potentialLines,
      ...emitter.domainCheck(values),
      `return Potential(${wgsl(common)}, Matrix(${matrix.map(wgsl).join(', ')}), defined);`,
      '}',
      'fn model_gradient(x: Vector, w: Matrix) -> Vector {',
      ...gradientLines,
      `return Vector(${gradient.map(wgsl).join(', ')});`,
      '}',
    ].join('\n'),
    javascript: [
      'return { potential(x, matrix) {',
      ...emitter.statements(values, JAVASCRIPT),
      ...matrix.map((id, at) => `matrix[${at}] = ${js(id)};`),
      `return ${js(common)};`,
      '}, gradient(x, w, gradient) {',
      ...emitter.statements(gradient, JAVASCRIPT),
      ...gradient.map((id, k) => `gradient[${k}] = ${js(id)};`),
      '} };',
    ].join('\n'),
    constants: numbers.slice(1),
    offset: numbers[0],
    operations: potentialLines.length + gradientLines.length,
  };
}

type ModelFactory = (constants: Float64Array) => CompiledModel;

export function compileJavascript(javascript: string): ModelFactory {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generated from a graph, which holds no text
  return new Function('constants', javascript) as ModelFactory;
}
