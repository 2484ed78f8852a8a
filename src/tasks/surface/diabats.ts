// V and its gradient at given positions, from either backend.
import type { Backend, Kernel } from '../../ensemble/backend.js';
import { count, real, rowWidth, Status } from '../../ensemble/fields.js';
import type { ModelCode } from '../../models/code.js';
import { symmetric, times } from '../../numerics/numbers.js';

/** V = shared + matrix. Where the model is undefined, the matrix is NaN. */
export interface Diabats {
  shared: number;
  matrix: number[][];
  /** By coordinate, then as the matrix. */
  gradient: number[][][];
}

/** Whether V is defined, its shared part and the element come before the gradient. */
const LEADING = 3;
/** Numbers in one table. */
const BATCH_NUMBERS = 2 ** 21;

export function elementKernel(code: ModelCode, states: number, coordinates: number): Kernel {
  return {
    columns: [count('bra'), count('ket'), real('position', coordinates)],
    settings: [real('modelConstant', code.constants.length)],
    measured: LEADING + coordinates,
    operations: code.operations,
    shader: {
      modules: { kernel: 'surface/element' },
      constants: { STATES: states, COORDINATES: coordinates },
      generated: { model: code.wgsl },
    },
    reference: { module: 'surface/element', options: { states, javascript: code.javascript } },
  };
}

/** Yields them in the order of `positions`. */
export async function* diabatsAt(
  backend: Backend,
  code: ModelCode,
  states: number,
  positions: readonly number[][],
): AsyncGenerator<Diabats> {
  const coordinates = positions[0].length;
  const kernel = elementKernel(code, states, coordinates);
  const program = await backend.compile(kernel);
  const pairs = times(states, (ket) => times(ket + 1, (bra) => [bra, ket])).flat();
  const width = rowWidth(kernel.columns);
  const size = Math.max(1, Math.floor(Math.min(program.maxRows, BATCH_NUMBERS / width) / pairs.length));
  for (let first = 0; first < positions.length; first += size) {
    const batch = positions.slice(first, first + size);
    const entries = batch.flatMap((position) =>
      pairs.map((pair) => [Status.finished, 0, ...pair, ...position]),
    );
    const rows = entries.length;
    const table = program.createTable({
      seed: 0,
      point: 0,
      first: 0,
      rows,
      settings: { modelConstant: code.constants },
      data: Float64Array.from(code.data),
    });
    await table.write(
      new Float64Array(width * rows).map((_, at) => entries[at % rows][Math.floor(at / rows)]),
    );
    const values = await table.values();
    for (const n of batch.keys()) {
      const measured = (k: number, i = 0, j = 0): number =>
        values[k * rows + n * pairs.length + (j * (j + 1)) / 2 + i];
      const matrix = (k: number): number[][] =>
        symmetric(states, (i, j) => (measured(0) === 1 ? measured(k, i, j) : NaN));
      yield {
        shared: code.offset + measured(1),
        matrix: matrix(2),
        gradient: times(coordinates, (k) => matrix(LEADING + k)),
      };
    }
  }
}
