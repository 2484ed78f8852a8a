// Potentials that are not, or not yet, written as formulas.
import { InputError } from '../errors.js';
import { Graph, type NodeId } from '../expression/graph.js';
import { sizeOf } from '../numerics/matrix.js';
import { square } from '../numerics/numbers.js';
import { termCount, type Coefficients } from './matrix/polynomial.js';
import { checkFormulaTerms, isLarge } from './matrix/size.js';
import type { Model } from './model.js';

/** A potential of the right size that is nowhere defined. */
export function standIn(
  states: number,
  withoutFormulas: string,
  graph = new Graph(),
): Pick<Model, 'graph' | 'potential' | 'withoutFormulas'> {
  return { graph, potential: square(states, () => graph.number(NaN)), withoutFormulas };
}

/** Refuses a model whose potential only stands in. `user` is what needs it, such as "this task". */
export function checkHasFormulas({ withoutFormulas, spin }: Model, user: string): void {
  if (!withoutFormulas) return;
  const advice = spin?.isCoupled ? '. Without spinOrbit, it takes the states of one multiplicity' : '';
  throw new InputError(`model: ${user} cannot take a model that ${withoutFormulas}${advice}`);
}

/** The formulas of a large model are written when the first of them is read, which few jobs ever do. */
export function formulasOnDemand(
  coefficients: Coefficients,
  write: (graph: Graph) => NodeId[][],
): Pick<Model, 'graph' | 'potential'> {
  const [graph, states] = [new Graph(), sizeOf(coefficients.hamiltonian.real)];
  if (!isLarge(termCount(coefficients), states, coefficients.centre.length))
    return { graph, potential: write(graph) };
  let written: NodeId[][] | undefined;
  const formulas = (): NodeId[][] => {
    if (!written) checkFormulaTerms(coefficients);
    return (written ??= write(graph));
  };
  const potential = square(states, () => graph.zero);
  potential.forEach((row, i) => {
    for (const j of row.keys()) Object.defineProperty(row, j, { get: () => formulas()[i][j] });
  });
  return { graph, potential };
}
