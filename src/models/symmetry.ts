// Whether a matrix of formulas is Hermitian. V_ij and V_ji may be written differently, as long as they agree in value.
import { InputError } from '../errors.js';
import { conjugate, isComplex, partsOf, type Value } from '../expression/complex.js';
import { evaluator } from '../expression/evaluate.js';
import type { Graph } from '../expression/graph.js';
import { median, rounded, times } from '../numerics/numbers.js';

const [LEAST_PROBES, MOST_PROBES] = [8, 512];
/** Operations in all probes together, which take about a second. */
const MOST_OPERATIONS = 1e7;

/** Probe number `n` of an even spread of points, at distances from 0.1 to 100 bohr in turn. */
export function probe(n: number, coordinates: number): number[] {
  const scale = 10 ** ((n % 4) - 1);
  return times(coordinates, (k) => scale * Math.sin((n + 1) * Math.sqrt(2 + k * Math.E)));
}

function shown(real: number, imaginary: number): string {
  const rest = imaginary === 0 ? '' : ` ${imaginary < 0 ? '-' : '+'} ${rounded(Math.abs(imaginary), 10)}i`;
  return `${rounded(real, 10)}${rest}`;
}

/** `key` names the matrix in messages. */
export function checkHermitian(
  key: string,
  graph: Graph,
  matrix: readonly Value[][],
  parameters: readonly number[],
  coordinates: number,
): void {
  const pairs = matrix.flatMap((row, j) =>
    row.slice(0, j + 1).flatMap((cell, i) => {
      const [upper, lower] = [matrix[i][j], conjugate(graph, cell)].map((value) => partsOf(graph, value));
      const ids = [upper.real, upper.imaginary, lower.real, lower.imaginary];
      return ids[0] === ids[2] && ids[1] === ids[3] ? [] : [{ i, j, ids }];
    }),
  );
  if (pairs.length === 0) return;
  const roots = pairs.flatMap(({ ids }) => ids);
  const affordable = Math.floor(MOST_OPERATIONS / (graph.reachable(roots).length + roots.length));
  const positions = times(Math.max(LEAST_PROBES, Math.min(MOST_PROBES, affordable)), (n) =>
    probe(n, coordinates),
  );
  const evaluate = evaluator(graph, roots);
  const values = positions.map((coordinate) => evaluate({ coordinate, parameter: parameters }));
  pairs.forEach(({ i, j }, pair) => {
    const samples = values.flatMap((all, n) => {
      const [a, b, c, d] = all.slice(4 * pair, 4 * pair + 4);
      const [upper, lower] = [Math.hypot(a, b), Math.hypot(c, d)];
      const isDefined = Number.isFinite(upper) || Number.isFinite(lower);
      return isDefined ? [{ n, a, b, c, d, size: Math.min(upper, lower) || 0 }] : [];
    });
    // Relative to the pair itself, so that two narrow peaks are told apart by their tails. Where a value has
    // cancelled to nearly nothing, the typical size sets the scale instead.
    const typical = median(samples.map(({ size }) => size));
    const unequal = samples.find(
      ({ a, b, c, d, size }) => !(Math.hypot(a - c, b - d) <= 1e-9 * Math.max(size, typical, 1e-280)),
    );
    if (!unequal) return;
    const { n, a, b, c, d } = unequal;
    const listed = positions[n].slice(0, 12).map((x) => x.toPrecision(3));
    const mirror = i === j ? ', which is not real' : ` but [${j}][${i}] is ${shown(c, -d)}`;
    throw new InputError(
      `${key} is not ${matrix.flat().some(isComplex) ? 'Hermitian' : 'symmetric'}: ` +
        `at [${[...listed, ...(coordinates > listed.length ? ['…'] : [])].join(', ')}], [${i}][${j}] is ${shown(a, b)}${mirror}`,
    );
  });
}
