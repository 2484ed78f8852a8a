import { count, real } from '../../../ensemble/fields.js';
import { modelCode, TOO_LARGE_FOR_SHADERS } from '../../../models/code.js';
import type { Model } from '../../../models/model.js';
import {
  boltzmannLogDensity,
  type BoltzmannOptions,
  type BoltzmannSettings,
} from '../../../models/sampling/boltzmann.js';
import { checkHasFormulas } from '../../../models/stand-in.js';
import type { Density } from './density.js';

const MOST_SHADER_STATES = 16;

/** An error of this size in the log-density can move a mean by as much of a standard deviation. */
const TOLERANCE = 0.01;

/** exp(−E/kT), where E is the energy of an adiabatic state. The model must have no separate bath. */
export function boltzmannDensity(model: Model, surface: number, thermalEnergy: number): Density {
  const { coordinates: names, domain } = model;
  const states = model.potential.length;
  checkHasFormulas(model, 'thermal sampling');
  const code = modelCode(model);
  const data = Float64Array.from(code.data);
  const options: BoltzmannOptions = { states, javascript: code.javascript };
  const settings: BoltzmannSettings = {
    modelConstant: code.constants,
    inverseTemperature: 1 / thermalEnergy,
    surface,
  };
  return {
    names,
    lower: names.map((_, k) => domain?.[k][0] ?? -Infinity),
    upper: names.map((_, k) => domain?.[k][1] ?? Infinity),
    offset: -code.offset / thermalEnergy,
    operations: code.operations + (states > 1 ? 40 * states ** 3 : 0),
    // The sweeps and stages of shaders/lib/jacobi.wgsl.
    iterations: states > 1 ? 13 * (states + 2) : 0,
    tolerance: TOLERANCE,
    fields: [real('inverseTemperature'), count('surface'), real('modelConstant', code.constants.length)],
    settings,
    data,
    shader: {
      modules: { density: 'sample/densities/boltzmann' },
      constants: { STATES: states, COORDINATES: names.length, COUPLED: states > 1 },
      generated: { model: code.wgsl },
    },
    reference: { module: 'sample/densities/boltzmann', options },
    createLogDensity: () => boltzmannLogDensity(options, settings, data),
    obstacle:
      states > MOST_SHADER_STATES
        ? `The job has ${states} states, and the shaders take at most ${MOST_SHADER_STATES}.`
        : code.wgsl
          ? undefined
          : TOO_LARGE_FOR_SHADERS,
  };
}
