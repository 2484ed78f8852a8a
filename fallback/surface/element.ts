import { Status } from '../../src/ensemble/fields.js';
import { compileModel } from '../../src/models/code.js';
import type { Row, RowKernel } from '../ensemble/rows.js';

interface Element extends Row {
  position: Float64Array;
  bra: number;
  ket: number;
}

/** Measures whether V is defined, the part that all states share, the rest of ⟨bra|V|ket⟩, and its whole gradient. */
export function createKernel(
  { states, javascript }: { states: number; javascript: string },
  { modelConstant }: { modelConstant: number[] },
  data: Float64Array,
): RowKernel<Element> {
  const model = compileModel(javascript)(modelConstant, data);
  const [matrix, weights] = [0, 1].map(() => new Float64Array(states * states));
  return {
    start: () => undefined,
    step: (row) => void (row.status = Status.finished),
    measure: ({ position, bra, ket }) => {
      const common = model.potential(position, matrix);
      weights.fill(0);
      weights[bra * states + ket] += 0.5;
      weights[ket * states + bra] += 0.5;
      const gradient = new Float64Array(position.length);
      model.gradient(position, weights, gradient);
      return [Number(Number.isFinite(common)), common, matrix[bra * states + ket], ...gradient];
    },
  };
}
