import { InputError } from '../errors.js';
import type { Graph, NodeId } from '../expression/graph.js';
import { splitDiagonal } from './diagonal.js';
import type { Model } from './model.js';
import { checkHasFormulas } from './stand-in.js';

/** The shader's eigensolver grows as the cube of this. */
const MOST_STATES = 20;

function ofTwoStates(g: Graph, [[a, coupling], [, b]]: NodeId[][], state: number): NodeId {
  const [mean, halfGap] = (['add', 'sub'] as const).map((op) =>
    g.apply('mul', g.number(0.5), g.apply(op, a, b)),
  );
  const square = g.sum([halfGap, coupling].map((id) => g.apply('mul', id, id)));
  // At a degeneracy the root has no slope, and the state takes the mean of the two forces.
  const radius = g.apply('ifLess', g.zero, square, g.apply('sqrt', square), g.zero);
  return g.apply(state === 0 ? 'sub' : 'add', mean, radius);
}

/** uᵀ V u. The eigenvector u counts as constant in a gradient, which is the Hellmann-Feynman theorem. */
function ofManyStates(g: Graph, matrix: NodeId[][], state: number): NodeId {
  const vector = g.apply('eigenvector', g.number(state), ...matrix.flat());
  const u = matrix.map((_, k) => g.apply('component', vector, g.number(k)));
  const projected = (row: NodeId[]): NodeId => g.sum(row.map((id, k) => g.apply('mul', id, u[k])));
  return projected(matrix.map(projected));
}

/** One eigenvalue of a model, counted by rising energy, as a model of one state. */
export function adiabaticState(model: Model, state: number): Model {
  const { graph, potential } = model;
  const states = potential.length;
  checkHasFormulas(model, 'adiabatic-state');
  if (state >= states)
    throw new InputError(`model.state is ${state}, out of range: the model's states are 0 to ${states - 1}`);
  if (states > MOST_STATES)
    throw new InputError(`model: adiabatic-state takes at most ${MOST_STATES} states, not ${states}`);
  if (states === 1) return model;
  const { offset, common, rest } = splitDiagonal(
    graph,
    potential.map((row, i) => row[i]),
  );
  const matrix = potential.map((row, i) => row.with(i, rest[i]));
  const level = (states === 2 ? ofTwoStates : ofManyStates)(graph, matrix, state);
  const diabatic = {
    spin: undefined,
    coefficients: undefined,
    dipoles: undefined,
    complexDipoles: undefined,
  };
  return { ...model, ...diabatic, potential: [[graph.sum([offset, common, level])]] };
}
