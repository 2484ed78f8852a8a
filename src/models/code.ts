import { located } from '../errors.js';
import { compile, constantValues } from '../expression/code.js';
import { Emitter, WGSL, type Language } from '../expression/emit.js';
import { weightedGradient, type Term } from '../expression/gradient.js';
import type { NodeId } from '../expression/graph.js';
import { javascriptWriter, type JavascriptWriter } from '../expression/javascript.js';
import { splitDiagonal } from './diagonal.js';
import { coefficientsOf } from './matrix/from-formulas.js';
import { packed, polynomialLoops } from './matrix/loops.js';
import { polynomialForm } from './matrix/polynomial-form.js';
import { isLarge, modelSize } from './matrix/size.js';
import type { Model } from './model.js';
import { checkHasFormulas } from './stand-in.js';

/** WGSL allows no longer list of values, and this many operations take a driver minutes to compile. */
const MOST_IN_SHADER = { listed: 32_767, operations: 400_000 };
/** Loops go through the zeros too. They are used if there are at most this many numbers to a term. */
const MOST_NUMBERS_PER_TERM = 16;

/** Why a model whose `wgsl` is empty runs only on the reference. */
export const TOO_LARGE_FOR_SHADERS = 'The model is too large to be written out as a shader.';

/**
 * A model as code for both backends. With V = offset + common(x) + matrix(x), each language gets two functions:
 *
 * - `potential` gives `common`, and `matrix` by rows.
 * - `gradient` gives Σ_ij W_ij ∇V_ij for a symmetric W. That is minus the force if W is a density matrix, and lies
 *   along the nonadiabatic coupling if W is the outer product of two states. It reads the values that
 *   `potential` left on a tape, so it must follow a call of that at the same point.
 */
export interface ModelCode {
  /** A kernel's generated module `model`. It reads the setting `modelConstant`. Empty for a large model. */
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

function javascriptBody(
  writer: JavascriptWriter,
  js: Code,
  { common, matrix, tape, gradient }: Outputs,
): string {
  const assigned = (array: string, ids: NodeId[]): string[] =>
    ids.map((id, n) => `${array}[${n}] = ${js.name(id)};`);
  const functions = [
    'return { potential(x, matrix) {',
    ...writer.body('x, matrix', [...js.potential, ...assigned('matrix', matrix), ...assigned('tape', tape)]),
    `return ${js.name(common)};`,
    '}, gradient(x, w, gradient) {',
    ...writer.body('x, w, gradient', [...js.gradient, ...assigned('gradient', gradient)]),
    '} };',
  ];
  return [`const tape = new Float64Array(${tape.length});`, ...writer.declarations(), ...functions].join(
    '\n',
  );
}

function straightLineCode({ graph, potential, parameters, mass, bath }: Model): ModelCode {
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
  const wgsl = code(WGSL);
  const operations = wgsl.potential.length + wgsl.gradient.length;
  const writer = javascriptWriter(graph, operations);
  const fitsShader =
    operations <= MOST_IN_SHADER.operations && Math.max(tape.length, matrix.length) <= MOST_IN_SHADER.listed;
  const outputs = { common, matrix, tape, gradient };
  return {
    wgsl: fitsShader ? wgslModule(wgsl, outputs, emitter) : '',
    javascript: javascriptBody(writer, code(writer.language), outputs),
    constants: numbers.slice(1),
    data: graph.data,
    offset: numbers[0],
    operations,
  };
}

/** Of a large model of the second degree. */
function loopCode(model: Model): ModelCode | undefined {
  const { terms } = modelSize(model);
  if (model.bath || !isLarge(terms, model.potential.length, model.mass.length)) return undefined;
  const coefficients = coefficientsOf(model);
  if (!coefficients) return undefined;
  const form = polynomialForm(coefficients);
  const { linear, curvature, quadratic } = form.elements;
  const numbers = linear.length + curvature.length + quadratic.length;
  if (!model.coefficients && numbers > MOST_NUMBERS_PER_TERM * terms) return undefined;
  return {
    wgsl: '',
    javascript: 'return polynomialLoops(data);',
    constants: [],
    data: packed(form),
    offset: form.offset,
    operations: 4 * numbers,
  };
}

export function modelCode(model: Model): ModelCode {
  checkHasFormulas(model, 'this method');
  return loopCode(model) ?? straightLineCode(model);
}

export function compileModel(javascript: string): ReturnType<typeof compile<CompiledModel>> {
  return compile<CompiledModel>(javascript, { polynomialLoops });
}
