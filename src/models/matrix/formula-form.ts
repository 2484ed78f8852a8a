// The matrix form of any formulas, whose elements are generated code.
import { located } from '../../errors.js';
import { constantValues } from '../../expression/code.js';
import { Emitter, WGSL } from '../../expression/emit.js';
import { weightedGradient } from '../../expression/gradient.js';
import type { Graph, NodeId } from '../../expression/graph.js';
import { javascriptWriter } from '../../expression/javascript.js';
import { sizeOf } from '../../numerics/matrix.js';
import { splitDiagonal } from '../diagonal.js';
import { elementMatrices, type Matrices } from './element-matrix.js';
import type { FormulaElements, MatrixForm } from './form.js';
import { mapEntries, type Coefficients, type Entries, type Polynomial } from './polynomial.js';
import { checkFormulaTerms } from './size.js';

/** The first does not vary. */
type Sum = [constant: NodeId, varying: NodeId];

export interface FormulaContext {
  graph: Graph;
  parameters: readonly number[];
  coordinates: number;
}

/** The last of `values` is the common part. */
function elementCode({ graph, parameters, coordinates }: FormulaContext, values: NodeId[]): FormulaElements {
  const terms = values.map((id, e) => [graph.input('weight', e), id] as const);
  const gradient = weightedGradient(graph, terms, coordinates);
  const emitter = new Emitter(graph, [...values, ...gradient]);
  const [wgslValues, wgslGradient] = [values, gradient].map((ids) => emitter.statements(ids, WGSL));
  const [vector, list] = [coordinates, values.length].map((size) => `array<f32, ${size}>`);
  const listed = (ids: NodeId[]): string => ids.map((id) => emitter.name(id, WGSL)).join(', ');
  const operations = wgslValues.length + wgslGradient.length;
  const js = javascriptWriter(graph, operations);
  const body = (parameters: string, array: string, ids: NodeId[]): string[] =>
    js.body(parameters, [
      ...emitter.statements(ids, js.language),
      ...ids.map((id, n) => `${array}[${n}] = ${emitter.name(id, js.language)};`),
    ]);
  const functions = [
    'return { values(x, values) {',
    ...body('x, values', 'values', values),
    '}, gradient(x, w, gradient) {',
    ...body('x, w, gradient', 'gradient', gradient),
    '} };',
  ];
  return {
    kind: 'formulas',
    count: values.length - 1,
    wgsl: [
      ...emitter.functions(values),
      `struct Values { value: ${list}, defined: bool }`,
      `fn model_values(x: ${vector}) -> Values {`,
      ...wgslValues,
      ...emitter.domainCheck(values),
      `return Values(${list}(${listed(values)}), defined);`,
      '}',
      `fn model_gradient(x: ${vector}, w: ${list}) -> ${vector} {`,
      ...wgslGradient,
      `return ${vector}(${listed(gradient)});`,
      '}',
    ].join('\n'),
    javascript: [...js.declarations(), ...functions].join('\n'),
    constants: located('model', () => constantValues(graph, emitter.constants, parameters)),
    data: graph.data,
    operations,
  };
}

function formOfSums(context: FormulaContext, matrices: Matrices<Sum>, common: NodeId): MatrixForm {
  const { graph, parameters } = context;
  const sums = [matrices.hamiltonian, matrices.spinFree, matrices.dipole].flatMap((matrix) =>
    matrix ? [...matrix.real, ...matrix.imaginary] : [],
  );
  const ids = [...new Set(sums.map(([constant]) => constant))];
  const numbers = located('model', () => constantValues(graph, ids, parameters));
  const constants = new Map(ids.map((id, n) => [id, numbers[n]]));
  const elements = new Map<NodeId, number>();
  const form = elementMatrices(matrices, ([constant, varying]) => {
    if (varying !== graph.zero && !elements.has(varying)) elements.set(varying, elements.size);
    return [constants.get(constant)!, elements.get(varying) ?? -1];
  });
  return { ...form, hasKramersPairs: false, elements: elementCode(context, [...elements.keys(), common]) };
}

function asSums(graph: Graph, entries: Entries<NodeId>): Entries<Sum> {
  return mapEntries(entries, (id): Sum => (graph.varies[id] ? [graph.zero, id] : [id, graph.zero]));
}

export function formulaForm(
  context: FormulaContext,
  formulas: Entries<NodeId>,
  dipole?: Entries<NodeId>,
): MatrixForm {
  const { graph } = context;
  const step = sizeOf(formulas.real) + 1;
  const { common, constants, own } = splitDiagonal(
    graph,
    formulas.real.filter((_, at) => at % step === 0),
  );
  const hamiltonian = asSums(graph, formulas);
  own.forEach((id, i) => (hamiltonian.real[i * step] = [constants[i], id]));
  return formOfSums(context, { hamiltonian, dipole: dipole && asSums(graph, dipole) }, common);
}

/** For a model that is given by its coefficients, with a dipole that is no polynomial. */
export function mixedForm(
  context: FormulaContext,
  coefficients: Coefficients,
  dipole: Entries<NodeId>,
): MatrixForm {
  const { graph } = context;
  const { centre, curvature, hamiltonian, spinFree } = coefficients;
  checkFormulaTerms(coefficients);
  const d = centre.map((x, k) => graph.apply('sub', graph.input('coordinate', k), graph.number(x)));
  const scaled = (value: number, id: NodeId): NodeId => graph.apply('mul', graph.number(value), id);
  const combination = (factors: Float64Array = new Float64Array(0)): NodeId =>
    graph.sum([...factors].flatMap((factor, k) => (factor === 0 ? [] : [scaled(factor, d[k])])));
  const sumOf = ({ constant, linear, quadratic }: Polynomial): Sum => {
    const products = quadratic.map(({ first, second, value }) =>
      scaled(value, graph.apply('mul', d[first], d[second])),
    );
    return [graph.number(constant), graph.sum([combination(linear), ...products])];
  };
  const restoring = (k: number): NodeId =>
    curvature.length > d.length
      ? combination(curvature.subarray(k * d.length, (k + 1) * d.length))
      : scaled(curvature[k], d[k]);
  const matrices = {
    hamiltonian: mapEntries(hamiltonian, sumOf),
    spinFree: spinFree && mapEntries(spinFree, sumOf),
    dipole: asSums(graph, dipole),
  };
  return formOfSums(
    context,
    matrices,
    scaled(0.5, graph.sum(d.map((id, k) => graph.apply('mul', id, restoring(k))))),
  );
}
