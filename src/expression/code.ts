// One formula as a function for each backend: an observable, a stopping rule, a field or a log-density.
import { InputError } from '../errors.js';
import { repeatedIn } from '../text.js';
import { eigenvector } from './eigenvector.js';
import { Emitter, WGSL, type Language } from './emit.js';
import { evaluator } from './evaluate.js';
import type { Functions } from './functions.js';
import { weightedGradient } from './gradient.js';
import { Graph, type NodeId } from './graph.js';
import { javascriptWriter } from './javascript.js';
import { parseFormula, type Scope } from './parse.js';

export interface CodeOptions {
  /** The name of the WGSL function. It must be the caller's own text, never a user's. */
  name: string;
  gradient?: boolean;
  /** How the WGSL reads number `index` of `constants`. Without it, they are written into the code. */
  constant?: (index: number) => string;
}

export interface FormulaOptions extends CodeOptions {
  inputs: readonly string[];
  parameters?: Readonly<Record<string, number>>;
  /** Further functions, which may read the inputs. */
  functions?: (scope: Scope) => Functions;
}

export interface FormulaCode {
  /**
   * `fn NAME(x: array<f32, INPUTS>) -> NAME_result`, a struct of `value`, `defined` and, if asked for, `gradient`.
   * `defined` is whether every operation was in its domain. With no inputs, the array has one element.
   */
  wgsl: string;
  /** For `compileFormula`. */
  javascript: string;
  constants: number[];
  /** The indices of the inputs that the formula reads. */
  used: number[];
  operations: number;
}

/** The value, which is not finite outside the formula's domain. Code that has a gradient fills `gradient`, if given. */
export type CompiledFormula = (x: ArrayLike<number>, gradient?: Float64Array) => number;

type Factory<Compiled> = (constants: ArrayLike<number>, data?: ArrayLike<number>) => Compiled;

/** The code may call `eigenvector`, and the `helpers` by their names. */
export function compile<Compiled>(
  javascript: string,
  helpers: Record<string, unknown> = {},
): Factory<Compiled> {
  const callable = { eigenvector, ...helpers };
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generated from a graph, which holds no text
  const factory = new Function('constants', 'data', ...Object.keys(callable), javascript) as (
    ...values: unknown[]
  ) => Compiled;
  return (constants, data) => factory(constants, data, ...Object.values(callable));
}

export const compileFormula = compile<CompiledFormula>;

export function constantValues(graph: Graph, ids: readonly NodeId[], parameter: readonly number[]): number[] {
  if (ids.length === 0) return [];
  const values = evaluator(graph, ids)({ parameter });
  if (values.every(Number.isFinite)) return values;
  throw new InputError('a constant part of a formula is infinite or undefined, as 1 / 0 or sqrt(-1) are');
}

function f32Literal(value: number): string {
  if (Number.isFinite(Math.fround(value))) return WGSL.literal(Math.fround(value));
  throw new InputError(`a constant part of a formula is ${value}, which is too large for f32`);
}

/** Code for a node of a graph, whose coordinates are the inputs. */
export function expressionCode(
  graph: Graph,
  value: NodeId,
  inputs: number,
  parameters: readonly number[],
  { name, gradient: hasGradient, constant }: CodeOptions,
): FormulaCode {
  const size = Math.max(1, inputs);
  const gradient = hasGradient ? weightedGradient(graph, [[graph.one, value]], size) : [];
  const outputs = [value, ...gradient];
  const emitter = new Emitter(graph, outputs);
  const constants = constantValues(graph, emitter.constants, parameters);
  const wgsl: Language = { ...WGSL, constant: constant ?? ((index) => f32Literal(constants[index])) };
  const vector = `array<f32, ${size}>`;
  const [result, ...slopes] = outputs.map((id) => emitter.name(id, wgsl));
  const statements = emitter.statements(outputs, wgsl);
  const js = javascriptWriter(graph, statements.length);
  const body = js.body('x', emitter.statements(outputs, js.language));
  const stored = gradient.map((id, k) => `gradient[${k}] = ${emitter.name(id, js.language)};`);
  return {
    wgsl: [
      `struct ${name}_result { value: f32, defined: bool, ${hasGradient ? `gradient: ${vector}` : ''} }`,
      `fn ${name}(x: ${vector}) -> ${name}_result {`,
      ...statements,
      ...emitter.domainCheck([value], wgsl),
      `return ${name}_result(${result}, defined, ${hasGradient ? `${vector}(${slopes.join(', ')})` : ''});`,
      '}\n',
    ].join('\n'),
    javascript: [
      ...js.declarations(),
      'return (x, gradient) => {',
      ...body,
      ...['if (gradient) {', ...stored, '}'],
      `return ${emitter.name(value, js.language)};`,
      '};',
    ].join('\n'),
    constants,
    used: graph.reachable([value]).flatMap((id) => {
      const node = graph.nodes[id];
      return node.op === 'coordinate' ? [node.index] : [];
    }),
    operations: statements.length,
  };
}

/** Parses a user's formula. Wrap the call in `located`, so that an error names the key that holds it. */
export function formulaCode(
  formula: string,
  { inputs, parameters = {}, functions, ...options }: FormulaOptions,
): FormulaCode {
  const graph = new Graph();
  const scope = new Map<string, NodeId>();
  inputs.forEach((name, k) => scope.set(name, graph.input('coordinate', k)));
  Object.keys(parameters).forEach((name, k) => scope.set(name, graph.input('parameter', k)));
  const names = [...inputs, ...Object.keys(parameters)];
  if (scope.size < names.length) {
    throw new InputError(`the name ${JSON.stringify(repeatedIn(names))} stands for two things`);
  }
  return expressionCode(
    graph,
    parseFormula(formula, graph, scope, functions?.(scope)),
    inputs.length,
    Object.values(parameters),
    options,
  );
}
