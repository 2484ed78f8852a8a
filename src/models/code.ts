import { located } from '../errors.js';
import { compile, constantValues } from '../expression/code.js';
import { Emitter, JAVASCRIPT, WGSL, type Language } from '../expression/emit.js';
import { weightedGradient, type Term } from '../expression/gradient.js';
import type { NodeId } from '../expression/graph.js';
import { splitDiagonal } from './diagonal.js';
import type { Model } from './model.js';

/**
 * A model as code for both backends. With V = offset + common(x) + matrix(x), each language gets two functions:
 *
 * - `potential` gives `common`, and `matrix` by rows.
 * - `gradient` gives Σ_ij W_ij ∇V_ij for a symmetric W. That is minus the force if W is a density matrix, and lies
 *   along the nonadiabatic coupling if W is the outer product of two states. It reads the values that
 *   `potential` left on a tape, so it must follow a call of that at the same point.
 */
export interface ModelCode {
  /** A kernel's generated module `model`. It reads the setting `modelConstant`. */
  wgsl: string;
  /** The body of a function of `constants` and `data` that returns a `CompiledModel`. */
  javascript: string;
  constants: number[];
  /** The model's tables. A kernel that uses the code begins its data with them. */
  data: number[];
  offset: number;
  /** Arithmetic operations in one call of each function. */
  operations: number;
}

export interface CompiledModel {
  /** Fills `matrix` and returns `common`. */
  potential(x: Float64Array, matrix: Float64Array): number;
  gradient(x: Float64Array, weights: Float64Array, gradient: Float64Array): void;
}

interface Code {
  name: (id: NodeId) => string;
  potential: string[];
  gradient: string[];
}

/** What the two functions compute. */
interface Outputs {
  common: NodeId;
  matrix: NodeId[];
  tape: NodeId[];
  gradient: NodeId[];
}

function wgslModule(wgsl: Code, { common, matrix, tape, gradient }: Outputs, emitter: Emitter): string {
  const values = [common, ...matrix];
  const listed = (ids: NodeId[]): string => ids.map(wgsl.name).join(', ');
  return [
    'import package::{lib::matrix::Matrix, models::potential::{Potential, Vector}};',
    ...emitter.functions(values),
    `alias Tape = array<f32, ${Math.max(1, tape.length)}>;`,
    'fn model_potential(x: Vector) -> Potential {',
    ...wgsl.potential,
    ...emitter.domainCheck(values),
    `return Potential(${wgsl.name(common)}, Matrix(${listed(matrix)}), Tape(${listed(tape)}), defined);`,
    '}',
    'fn model_gradient(x: Vector, tape: Tape, w: Matrix) -> Vector {',
    ...wgsl.gradient,
    `return Vector(${listed(gradient)});`,
    '}',
  ].join('\n');
}

function javascriptBody(js: Code, { common, matrix, tape, gradient }: Outputs): string {
  const assigned = (array: string, ids: NodeId[]): string[] =>
    ids.map((id, n) => `${array}[${n}] = ${js.name(id)};`);
  return [
    `const tape = new Float64Array(${tape.length});`,
    'return { potential(x, matrix) {',
    ...js.potential,
    ...assigned('matrix', matrix),
    ...assigned('tape', tape),
    `return ${js.name(common)};`,
    '}, gradient(x, w, gradient) {',
    ...js.gradient,
    ...assigned('gradient', gradient),
    '} };',
  ].join('\n');
}

export function modelCode({ graph, potential, parameters, mass, bath }: Model): ModelCode {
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
  const gradient = weightedGradient(graph, terms, mass.length + (bath?.frequency.length ?? 0));
  const values = [common, ...matrix];

  const emitter = new Emitter(graph, [...values, ...gradient]);
  const numbers = located('model', () => constantValues(graph, [offset, ...emitter.constants], parameters));
  const tape = emitter.shared(values, gradient);
  const code = (language: Language): Code => ({
    name: (id) => emitter.name(id, language),
    potential: emitter.statements(values, language),
    gradient: [
      ...tape.map((id, n) => `${language.declare} ${emitter.name(id, language)} = tape[${n}];`),
      ...emitter.statements(gradient, language, new Set(tape)),
    ],
  });
  const [wgsl, js] = [code(WGSL), code(JAVASCRIPT)];
  const outputs = { common, matrix, tape, gradient };
  return {
    wgsl: wgslModule(wgsl, outputs, emitter),
    javascript: javascriptBody(js, outputs),
    constants: numbers.slice(1),
    data: graph.data,
    offset: numbers[0],
    operations: js.potential.length + js.gradient.length,
  };
}

export const compileModel = compile<CompiledModel>;
