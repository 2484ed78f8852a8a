import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { InputError } from '../errors.js';
import { compileJavascript } from '../models/code.js';
import { isDegenerate } from './degeneracy.js';
import type { System } from './kernel.js';

export interface Initial {
  position: number | number[];
  momentum: number | number[];
  state: { adiabatic: number };
}

export interface Start {
  settings: { initialPosition: number[]; initialMomentum: number[]; initialState: number };
  /** Why f32 would get it wrong, if it would. */
  needsF64?: string;
  warnings: string[];
}

/** Beyond this the eigensolver's squares overflow. */
const LARGEST_ENERGY = 1e150;

function perCoordinate(key: string, value: number | number[], coordinates: number): number[] {
  // Only 0 stands for all: "momentum: 20" in two dimensions may well mean the first alone.
  const values = value === 0 ? new Array<number>(coordinates).fill(0) : [value].flat();
  if (values.length === coordinates) return values;
  throw new InputError(
    `initial.${key} needs one value for each coordinate: ${coordinates}, not ${values.length}`,
  );
}

/** In rising order, less the part that all states have in common. */
function energiesAt({ states, code }: System, position: number[]): number[] {
  const matrix = new Float64Array(states * states);
  const model = compileJavascript(code.javascript)(Float64Array.from(code.constants));
  const common = model.potential(Float64Array.from(position), matrix);
  if (![common, ...matrix].every((value) => Math.abs(value) < LARGEST_ENERGY)) {
    throw new InputError(
      `the model's potential is infinite or undefined at initial.position, [${position.join(', ')}]`,
    );
  }
  return new EigenvalueDecomposition(Matrix.from1DArray(states, states, matrix), { assumeSymmetric: true })
    .realEigenvalues;
}

export function planStart(system: System, { position, momentum, state: { adiabatic } }: Initial): Start {
  const settings = {
    initialPosition: perCoordinate('position', position, system.coordinates),
    initialMomentum: perCoordinate('momentum', momentum, system.coordinates),
    initialState: adiabatic,
  };
  if (adiabatic >= system.states) {
    throw new InputError(
      `initial.state.adiabatic is ${adiabatic}, out of range: the model's states are 0 to ${system.states - 1}`,
    );
  }
  const energies = energiesAt(system, settings.initialPosition);
  const fact = `adiabatic state ${adiabatic} is degenerate with another at initial.position`;
  if (isDegenerate(energies, adiabatic, 'f64')) {
    return { settings, warnings: [`${fact}, so which of them the trajectories start on is arbitrary.`] };
  }
  const needsF64 = isDegenerate(energies, adiabatic, 'f32')
    ? `In f32, ${fact}. Start where they differ more.`
    : undefined;
  return { settings, needsF64, warnings: [] };
}
