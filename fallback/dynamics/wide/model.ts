// The model of a wide row, from the kernel's data: H(x) − μ(x) ε(t), and the gradients of its matrix elements.
import { compile, type CompiledFormula } from '../../../src/expression/code.js';
import { compiledElements } from '../../../src/models/matrix/evaluate.js';
import type { CompiledElements, PolynomialElements } from '../../../src/models/matrix/form.js';
import type { Hermitian } from '../../../src/numerics/matrix.js';
import { times } from '../../../src/numerics/numbers.js';
import type { Amplitudes } from '../amplitudes.js';
import type { KernelInputs } from '../inputs.js';
import { dataBlock, dataRow } from './inputs.js';
import { Operator } from './operator.js';
import type { WideTrajectory } from './types.js';

function polynomialsOf(inputs: KernelInputs): PolynomialElements {
  const { COORDINATES, ELEMENTS, QUADRATIC_TERMS } = inputs.counts;
  const matrix = (name: string, rows: number): Float64Array => {
    const result = new Float64Array(rows * COORDINATES);
    for (let n = 0; n < rows; n++) result.set(dataRow(inputs, name, n), n * COORDINATES);
    return result;
  };
  const terms = dataBlock(inputs, 'QUADRATIC_DATA', 4 * QUADRATIC_TERMS);
  return {
    kind: 'polynomial',
    count: ELEMENTS,
    centre: [...dataBlock(inputs, 'CENTRE_DATA', COORDINATES)],
    linear: matrix('LINEAR_DATA', ELEMENTS),
    quadratic: times(QUADRATIC_TERMS, (n) => {
      const [element, first, second, value] = terms.subarray(4 * n);
      return { element, first, second, value };
    }),
    curvature: matrix('CURVATURE_DATA', inputs.conditions.DENSE_CURVATURE ? COORDINATES : 1),
  };
}

export class WideModel {
  readonly hamiltonian: Operator;
  /** In a job with a field. */
  readonly dipole?: Operator;
  /** At the position of the last `evaluate`. The energy that all states share follows them. */
  readonly elements: Float64Array;
  private readonly compiled: CompiledElements;
  private readonly fieldFormula?: CompiledFormula;
  private readonly weights: Float64Array;
  private readonly timestep: number;
  /** ε in the last matrix that was built. */
  private strength = 0;

  constructor(inputs: KernelInputs) {
    const { conditions, counts, options, lists, data } = inputs;
    this.hamiltonian = new Operator(inputs, 'HAMILTONIAN_DATA');
    this.elements = new Float64Array(counts.ELEMENTS + 1);
    this.weights = new Float64Array(counts.ELEMENTS + 1);
    this.timestep = inputs.timestep;
    this.compiled = conditions.FORMULAS
      ? compile<CompiledElements>(options.javascript)(Float64Array.from(lists.modelConstant), data)
      : compiledElements({ elements: polynomialsOf(inputs) });
    if (!conditions.FIELD) return;
    this.dipole = new Operator(inputs, 'DIPOLE_DATA');
    this.fieldFormula = inputs.formula('field');
  }

  evaluate(row: WideTrajectory): void {
    this.compiled.values(row.position, this.elements);
    row.commonEnergy = this.elements[this.elements.length - 1];
  }

  /** ε after a number of steps, which need not be whole. */
  field(row: WideTrajectory, steps: number): number {
    const value = this.fieldFormula?.([steps * this.timestep]) ?? 0;
    if (Number.isFinite(value)) return value;
    row.undefined = 1;
    return 0;
  }

  /** matrix = H − μ ε, without the energy that all states share. */
  build(matrix: Hermitian, strength: number, elements = this.elements): void {
    this.strength = strength;
    this.hamiltonian.set(matrix, elements);
    this.dipole?.add(matrix, elements, -strength);
  }

  /** Adds factor · Re⟨a|∇H|b⟩ to the next gradient. */
  addTerm(a: Amplitudes, b: Amplitudes, factor: number): void {
    this.hamiltonian.addWeights(this.weights, a, b, factor);
    this.dipole?.addWeights(this.weights, a, b, -factor * this.strength);
  }

  /** Adds factor · Tr ∇H to it. */
  addTrace(factor: number): void {
    this.hamiltonian.addTraceWeights(this.weights, factor);
    this.dipole?.addTraceWeights(this.weights, -factor * this.strength);
  }

  /** The sum of the terms that were added, with `common` times the gradient that all states share. */
  gradient(row: WideTrajectory, common: number, result: Float64Array): Float64Array {
    const { weights } = this;
    weights[weights.length - 1] = common;
    this.compiled.gradient(row.position, weights, result);
    weights.fill(0);
    return result;
  }
}
