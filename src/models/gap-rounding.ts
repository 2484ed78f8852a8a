// How well f32 knows the gaps of a model whose formulas hide a large constant from `splitDiagonal`.
import { evaluator } from '../expression/evaluate.js';
import { times } from '../numerics/numbers.js';
import { splitDiagonal } from './diagonal.js';
import type { Model } from './model.js';

const PROBES = 12;
/** With more, the probes would take longer than a short run. */
const MOST_NODES = 50_000;

/** The largest error within a bohr of `position`, as a share of the largest gap or coupling there. */
export function gapRounding(
  { graph, potential, parameters, bath }: Model,
  position: readonly number[],
): number {
  if (bath || graph.nodes.length > MOST_NODES) return 0;
  const { rest } = splitDiagonal(
    graph,
    potential.map((row, i) => row[i]),
  );
  const couplings = potential.flatMap((row, i) => row.slice(i + 1));
  const roots = [...rest.map((id) => graph.apply('sub', id, rest[0])), ...couplings];
  const [exact, rough] = [evaluator(graph, roots), evaluator(graph, roots, Math.fround)];
  let [error, size] = [0, 0];
  for (let probe = 0; probe < PROBES; probe++) {
    const coordinate = times(position.length, (k) =>
      Math.fround(position[k] + Math.sin((probe + 1) * (k + 2.3))),
    );
    const [values, rounded] = [exact, rough].map((at) => at({ coordinate, parameter: parameters }));
    values.forEach((value, n) => {
      if (!Number.isFinite(value + rounded[n])) return;
      [error, size] = [Math.max(error, Math.abs(rounded[n] - value)), Math.max(size, Math.abs(value))];
    });
  }
  return size > 0 ? error / size : 0;
}
