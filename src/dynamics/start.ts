// The host's half of shaders/dynamics/start.wgsl.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { InputError } from '../errors.js';
import { isFixed, type Distribution, type NuclearStart } from '../initial/nuclei.js';
import type { ElectronicStart, Mixture } from '../initial/state.js';
import { compileJavascript } from '../models/code.js';
import { isDegenerate } from './degeneracy.js';
import type { Part } from './kernel.js';
import type { System } from './system.js';

export interface Initial extends NuclearStart {
  state: ElectronicStart;
}

export interface Start extends Part {
  /** Why f32 would get it wrong, if it would. */
  needsF64?: string;
}

/** Beyond this the eigensolver's squares overflow. */
const LARGEST_ENERGY = 1e150;

/** In rising order, less the part that all states have in common. A bath is at its origin. */
function statesAt({ states, stepped, code }: System, position: number[]): EigenvalueDecomposition {
  const [matrix, x] = [new Float64Array(states * states), new Float64Array(stepped)];
  x.set(position);
  const common = compileJavascript(code.javascript)(code.constants, code.data).potential(x, matrix);
  if (![common, ...matrix].every((value) => Math.abs(value) < LARGEST_ENERGY)) {
    throw new InputError(
      `the model's potential is infinite or undefined at initial.position, [${position.join(', ')}]`,
    );
  }
  return new EigenvalueDecomposition(Matrix.from1DArray(states, states, matrix), { assumeSymmetric: true });
}

/** The states as columns, each with its largest component positive. */
function signedBasis({ eigenvectorMatrix }: EigenvalueDecomposition): number[] {
  const states = eigenvectorMatrix.transpose().to2DArray();
  const signs = states.map((state) => Math.sign(state.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))));
  return eigenvectorMatrix.mulRowVector(signs).to1DArray();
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
  const states =
    nuclei.isUnplaced || system.provider
      ? undefined
      : statesAt(system, listed?.positions[0] ?? nuclei.position);
  const needsBasis = aligned && system.states !== 2 && states !== undefined;
  return {
    flags: {
      GAUSSIAN: spread !== undefined && system.own > 0,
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
      // Rounding leaves components that are too small for f32.
      initialBasis: needsBasis ? signedBasis(states).map((u) => (Math.abs(u) < 1e-30 ? 0 : u)) : [],
    },
    data: { at: 'START_DATA', values: startData(nuclei, system.model.mass).concat(mixture.listed ?? []) },
    warnings: nuclei.warnings,
    needsF64: states && isFixed(nuclei) ? precisionNeeded(states.realEigenvalues, mixture) : undefined,
  };
}
