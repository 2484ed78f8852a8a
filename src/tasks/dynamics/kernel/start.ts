// The host's half of shaders/dynamics/start.wgsl.
import { InputError } from '../../../errors.js';
import { isFixed, type Distribution, type NuclearStart } from '../../../initial/nuclei.js';
import type { GivenState, Mixture } from '../../../initial/state.js';
import { compileModel } from '../../../models/code.js';
import { usualSign } from '../../../models/continuity.js';
import { isDegenerate } from '../../../numerics/degeneracy.js';
import { eigensystem, LARGEST_ELEMENT } from '../../../numerics/linear-algebra.js';
import { flushToZero } from '../../../numerics/numbers.js';
import type { System } from '../system.js';
import type { Part } from './part.js';

export interface Initial extends NuclearStart {
  state: GivenState;
}

export interface Start extends Part {
  /** Why f32 would get it wrong, if it would. */
  needsF64?: string;
}

/** V, less the part that all states have in common. A bath is at its origin. */
function matrixAt({ states, steppedCoordinates, code }: System, position: number[]): Float64Array {
  const [matrix, x] = [new Float64Array(states * states), new Float64Array(steppedCoordinates)];
  x.set(position);
  const common = compileModel(code.javascript)(code.constants, code.data).potential(x, matrix);
  if (![common, ...matrix].every((value) => Math.abs(value) < LARGEST_ELEMENT)) {
    throw new InputError(
      `the model's potential is infinite or undefined at initial.position, [${position.join(', ')}]`,
    );
  }
  return matrix;
}

/** The states as columns, each with its largest component positive. */
function signedBasis(matrix: Float64Array): number[] {
  const { vectors } = eigensystem(matrix);
  const signs = vectors.map(usualSign);
  return vectors.flatMap((_, i) => vectors.map((state, j) => signs[j] * state[i]));
}

/** In rising order. Up to two states need no library, which takes longer to load than a small job takes to run. */
function energiesOf(matrix: Float64Array): number[] {
  if (matrix.length > 4) return eigensystem(matrix).values;
  const [first, coupling, , second] = matrix;
  return matrix.length === 1
    ? [first]
    : [-1, 1].map((sign) => (first + second) / 2 + sign * Math.hypot((first - second) / 2, coupling));
}

function precisionNeeded(energies: number[], { basis, weights }: Mixture): string | undefined {
  const isHidden = (state: number): boolean =>
    weights[state] > 0 && isDegenerate(energies, state, 'f32') && !isDegenerate(energies, state, 'f64');
  const state = basis === 'adiabatic' ? [...weights.keys()].find(isHidden) : undefined;
  return state === undefined
    ? undefined
    : `In f32, adiabatic state ${state} is degenerate with another at initial.position. Start where they differ more.`;
}

function startData({ listed, modes = [] }: Distribution, mass: number[]): number[] {
  const zeros = mass.map(() => 0);
  if (listed)
    return listed.positions.flatMap((position, n) => [...position, ...(listed.momenta?.[n] ?? zeros)]);
  return modes.flatMap(({ position, momentum, vector }) => [
    position,
    momentum,
    ...vector.map((component, k) => component / Math.sqrt(mass[k])),
  ]);
}

/** `aligned` says whether the signs of the adiabatic states show in the result. */
export function startPart(system: System, nuclei: Distribution, mixture: Mixture, aligned: boolean): Start {
  const { spread, modes = [], listed } = nuclei;
  // The mean of a list need not be a point at which the model has a value.
  const matrix =
    nuclei.isUnplaced || system.provider
      ? undefined
      : matrixAt(system, listed?.positions[0] ?? nuclei.position);
  const needsBasis = aligned && system.states !== 2 && matrix !== undefined;
  return {
    constants: {
      GAUSSIAN: spread !== undefined && system.ownCoordinates > 0,
      LISTED: listed !== undefined,
      LISTED_STATES: mixture.listed !== undefined,
      HAS_NORMAL_MODES: modes.length > 0,
      NORMAL_MODES: modes.length,
      DIABATIC_START: mixture.basis === 'diabatic',
      ALIGNED: needsBasis,
    },
    counts: { configurations: listed?.positions.length ?? 0 },
    reals: {
      stateWeight: mixture.weights,
      initialPosition: nuclei.position,
      initialMomentum: nuclei.momentum,
      positionSpread: spread?.position ?? [],
      momentumSpread: spread?.momentum ?? [],
      initialBasis: needsBasis ? signedBasis(matrix).map(flushToZero) : [],
    },
    data: { at: 'START_DATA', values: startData(nuclei, system.model.mass).concat(mixture.listed ?? []) },
    warnings: nuclei.warnings,
    needsF64: matrix && isFixed(nuclei) ? precisionNeeded(energiesOf(matrix), mixture) : undefined,
  };
}
