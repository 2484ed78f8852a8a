import { count, real } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import { thermalEnergy, type Temperature } from '../../../initial/thermal.js';
import { areAtomsInSpace } from '../../../models/molecule.js';
import { compensated, type Part } from '../kernel/assemble.js';
import type { Method, MethodContext } from './method.js';

export interface Langevin {
  name: 'langevin';
  temperature: Temperature;
  /** The rate γ at which momenta forget. */
  friction: number;
}

export interface NoseHoover {
  name: 'nose-hoover';
  temperature: Temperature;
  timescale: number;
  links: number;
  cycles: number;
  /** The count of Yoshida-Suzuki weights. */
  weights: 1 | 3 | 5;
}

export interface ClassicalOptions {
  name: 'classical';
  thermostat?: Langevin | NoseHoover;
  remove?: ('translation' | 'rotation')[];
}

function langevinPart({ temperature, friction }: Langevin, { system, timestep }: MethodContext): Part {
  const renewed = -Math.expm1(-2 * friction * timestep) * thermalEnergy(temperature);
  return {
    flags: { LANGEVIN: true },
    reals: {
      dampedShare: -Math.expm1(-friction * timestep),
      noiseSpread: system.model.mass.map((mass) => Math.sqrt(renewed * mass)),
    },
    operations: 200 * Math.ceil(system.own / 4),
  };
}

function chainPart(
  { temperature, timescale, links, cycles, weights }: NoseHoover,
  { timestep }: MethodContext,
): Part {
  if (thermalEnergy(temperature) === 0)
    throw new InputError('method.thermostat: nose-hoover needs a temperature above 0');
  const others = weights - 1;
  const outer = others === 0 ? 0 : 1 / (others - Math.cbrt(others));
  const step = timestep / (cycles * timescale);
  return {
    flags: { CHAINED: true, CHAIN_LINKS: links, CHAIN_CYCLES: cycles, SUZUKI_WEIGHTS: weights },
    files: ['nose-hoover'],
    columns: [real('chainVelocity', links), ...compensated('chainHeat')],
    reals: {
      thermalEnergy: thermalEnergy(temperature),
      outerChainStep: outer * step,
      middleChainStep: (1 - others * outer) * step,
    },
    operations: 100 * links * cycles * weights,
  };
}

function removalPart(remove: readonly string[], mass: readonly number[]): Part {
  if (mass.length < 6 || !areAtomsInSpace(mass)) {
    throw new InputError(
      'method.remove needs two atoms or more in three dimensions: x, y and z of each in turn, with one mass for the three',
    );
  }
  return {
    flags: {
      REMOVES_MOTION: true,
      REMOVES_TRANSLATION: remove.includes('translation'),
      REMOVES_ROTATION: remove.includes('rotation'),
    },
    files: ['rigid-motion'],
    operations: 20 * mass.length,
  };
}

export function classical({ thermostat, remove = [] }: ClassicalOptions, context: MethodContext): Method {
  const { mass } = context.system.model;
  const rotations = mass.length === 6 ? 2 : 3;
  return {
    parts: [
      { flags: { HAS_ACTIVE_STATE: true }, files: ['surface', 'classical'], columns: [count('activeState')] },
      ...(thermostat?.name === 'langevin' ? [langevinPart(thermostat, context)] : []),
      ...(thermostat?.name === 'nose-hoover' ? [chainPart(thermostat, context)] : []),
      ...(remove.length > 0 ? [removalPart(remove, mass)] : []),
    ],
    abilities: thermostat?.name === 'nose-hoover' ? ['activeState', 'chain'] : ['activeState'],
    hasAmplitudes: false,
    isRandom: thermostat?.name === 'langevin' || (context.start === 'diabatic' && context.system.states > 1),
    frozenMotions: (remove.includes('translation') ? 3 : 0) + (remove.includes('rotation') ? rotations : 0),
  };
}
