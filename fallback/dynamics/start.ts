// Where a trajectory begins.
import { isDegenerate } from '../../src/numerics/degeneracy.js';
import { column, matrixOf, product, transposed } from '../../src/numerics/matrix.js';
import { normals, uniforms, type Stream } from '../../src/numerics/random.js';
import { placeBeam } from './beam.js';
import { normalVector } from './nuclei.js';
import type { Stepper } from './trajectory.js';
import { drawnFrom, Purpose, rank, stateOfRank, type Trajectory } from './types.js';

export interface DrawnState {
  /** That of the whole spawn tree, if the row is a leaf of one. */
  stream: Stream;
  /** Numbered as in the job: a diabatic state, or an adiabatic one by its energy. */
  state: number;
  states: number;
}

export interface Start extends DrawnState {
  /** Column j is the job's state j, in the basis of the row's states. */
  basis: Float64Array;
  /** Uniform numbers that are left for the method. */
  spare: number[];
  valid: boolean;
}

function placeNuclei(stepper: Stepper, row: Trajectory, stream: Stream): void {
  const { conditions, counts, lists, data, inverseMass } = stepper;
  const own = counts.OWN_COORDINATES;
  const add = (position: (k: number) => number, momentum: (k: number) => number): void => {
    for (let k = 0; k < own; k++) {
      row.position[k] += position(k);
      row.momentum[k] += momentum(k);
    }
  };
  row.momentum.set(lists.initialMomentum);
  if (conditions.LISTED) {
    const at = counts.START_DATA + (stream.row % stepper.scalars.configurations) * 2 * own;
    add(
      (k) => data[at + k],
      (k) => data[at + own + k],
    );
  } else row.position.set(lists.initialPosition);
  if (conditions.GAUSSIAN) {
    const [x, p] = [0, 1].map((counter) => normalVector(stream, Purpose.startNuclei, counter, own));
    add(
      (k) => lists.positionSpread[k] * x[k],
      (k) => lists.momentumSpread[k] * p[k],
    );
  }
  // Each normal mode is its spreads of position and momentum, then its vector divided by the roots of the masses.
  for (let mode = 0; mode < counts.NORMAL_MODES; mode++) {
    const at = counts.START_DATA + mode * (own + 2);
    const [q, p] = normals(stream, Purpose.startNuclei, 2 + mode);
    add(
      (k) => data[at + 2 + k] * data[at] * q,
      (k) => (data[at + 2 + k] * data[at + 1] * p) / inverseMass[k],
    );
  }
  stepper.bath?.place(row, stream);
  if (conditions.BEAM) placeBeam(stepper, row, stream);
  stepper.constraints?.constrainPosition(row);
  stepper.constrainMomentum(row);
  stepper.wrap(row);
}

/** Places the nuclei, and picks the state that this trajectory starts on. A mixed start is a draw among pure ones. */
export function drawStart(stepper: Stepper, row: Trajectory, own: Stream): Start {
  const { conditions, counts, basis, states } = stepper;
  const stream = { ...own, row: Math.floor(own.row / counts.LEAVES) };
  placeNuclei(stepper, row, stream);
  const v = stepper.potential(row);
  const valid = basis.start(row, v);
  const [choice, ...spare] = uniforms(stream, Purpose.startState, 0);
  const { configurations } = stepper.scalars;
  const state = conditions.LISTED_STATES
    ? stepper.data[
        counts.START_DATA + configurations * 2 * counts.OWN_COORDINATES + (stream.row % configurations)
      ]
    : drawnFrom(stepper.lists.stateWeight, choice);
  const u = basis.matrix(row);
  const inAdiabats = conditions.DIABATIC_START
    ? transposed(u)
    : matrixOf(states, (i, j) => Number(rank(row.energy, i) === j));
  if (!conditions.DIABATIC_START)
    row.degenerateStart = Number(isDegenerate(row.energy, stateOfRank(row.energy, state), 'f64'));
  if (conditions.DIABATIC) stepper.useDiabaticBasis(row, v);
  return {
    stream,
    state,
    states,
    basis: conditions.DIABATIC ? product(u, inAdiabats) : inAdiabats,
    spare,
    valid,
  };
}

/** The state that was drawn, in the basis of the row's states. */
export function drawnVector({ basis, state }: Start): number[] {
  return column(basis, state);
}

/** One of the row's states, in proportion to its share of the state that was drawn. */
export function drawnSurface(start: Start): number {
  return drawnFrom(
    drawnVector(start).map((c) => c * c),
    start.spare[0],
  );
}

/** Follows `drawStart`, once the method has set its own columns. */
export function finishStart(stepper: Stepper, row: Trajectory, { valid }: Start): void {
  stepper.updateGradient(row);
  stepper.keepStart(row);
  stepper.updateStatus(row, valid);
}
