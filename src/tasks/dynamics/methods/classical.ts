// Classical dynamics on one surface, with or without a thermostat. See docs/methods/classical.md.
import { z } from 'zod';
import { count, real } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import { thermalEnergy, type Temperature } from '../../../initial/thermal.js';
import {
  byName,
  choice,
  converted,
  keptTemperature,
  keysOf,
  list,
  mustBe,
  positive,
  whole,
} from '../../../job/keys/fields.js';
import { areAtomsInSpace } from '../../../models/molecule.js';
import { compensated, type Part } from '../kernel/part.js';
import type { Method, MethodContext, MethodPlan } from './method.js';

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
    constants: { LANGEVIN: true },
    reals: {
      dampedShare: -Math.expm1(-friction * timestep),
      noiseSpread: system.model.mass.map((mass) => Math.sqrt(renewed * mass)),
    },
    operations: 200 * Math.ceil(system.ownCoordinates / 4),
    isSlowInReference: true,
  };
}

function noseHooverPart(
  { temperature, timescale, links, cycles, weights }: NoseHoover,
  { timestep }: MethodContext,
): Part {
  if (thermalEnergy(temperature) === 0)
    throw new InputError('method.thermostat: nose-hoover needs a temperature above 0');
  const others = weights - 1;
  const outer = others === 0 ? 0 : 1 / (others - Math.cbrt(others));
  const step = timestep / (cycles * timescale);
  return {
    constants: {
      NOSE_HOOVER: true,
      HAS_EXTRA_ENERGY: true,
      CHAIN_LINKS: links,
      CHAIN_CYCLES: cycles,
      SUZUKI_WEIGHTS: weights,
    },
    columns: [real('chainVelocity', links), ...compensated('chainHeat')],
    reals: {
      thermalEnergy: thermalEnergy(temperature),
      outerChainStep: outer * step,
      middleChainStep: (1 - others * outer) * step,
    },
    operations: 100 * links * cycles * weights,
  };
}

function removalPart(remove: readonly string[], { system, isPeriodic }: MethodContext): Part {
  const { mass } = system.model;
  if (mass.length < 6 || !areAtomsInSpace(mass)) {
    throw new InputError(
      'method.remove needs two atoms or more in three dimensions: x, y and z of each in turn, with one mass for the three',
    );
  }
  if (isPeriodic && remove.includes('rotation'))
    throw new InputError('method.remove: a periodic system has no rotation to remove');
  return rigidMotionPart(remove, mass.length);
}

export function rigidMotionPart(remove: readonly string[], coordinates: number): Part {
  return {
    constants: {
      REMOVES_MOTION: true,
      REMOVES_TRANSLATION: remove.includes('translation'),
      REMOVES_ROTATION: remove.includes('rotation'),
    },
    operations: 20 * coordinates,
    isSlowInReference: true,
  };
}

function plan({ thermostat, remove = [] }: ClassicalOptions, context: MethodContext): MethodPlan {
  const { mass } = context.system.model;
  const rotations = mass.length === 6 ? 2 : 3;
  return {
    parts: [
      { columns: [count('activeState')] },
      ...(thermostat?.name === 'langevin' ? [langevinPart(thermostat, context)] : []),
      ...(thermostat?.name === 'nose-hoover' ? [noseHooverPart(thermostat, context)] : []),
      ...(remove.length > 0 ? [removalPart(remove, context)] : []),
    ],
    gives: thermostat?.name === 'nose-hoover' ? ['extendedEnergy'] : [],
    hasAmplitudes: false,
    isRandom: thermostat?.name === 'langevin' || (context.start !== 'adiabatic' && context.system.states > 1),
    frozenMotions: (remove.includes('translation') ? 3 : 0) + (remove.includes('rotation') ? rotations : 0),
  };
}

/** A wide row may have more coordinates than there can be settings. */
function withNoiseAsData({ reals: { noiseSpread, ...reals } = {}, ...part }: Part): Part {
  return {
    ...part,
    reals,
    data: noiseSpread ? { at: 'NOISE_SPREAD_DATA', values: [noiseSpread].flat() } : undefined,
  };
}

const thermostat = byName<Langevin | NoseHoover>('thermostat', {
  langevin: keysOf('langevin', { temperature: keptTemperature, friction: positive('rate') }),
  'nose-hoover': keysOf('nose-hoover', {
    temperature: keptTemperature,
    timescale: positive('time').prefault('100 fs'),
    links: whole(1, 16).default(3),
    cycles: whole(1, 16).default(1),
    weights: z.literal([1, 3, 5], mustBe('1, 3 or 5')).default(3),
  }),
});

export const classical: Method<ClassicalOptions> = {
  keys: keysOf('classical', {
    thermostat: thermostat.optional(),
    remove: converted<('translation' | 'rotation')[]>((value) => {
      const motion = choice('motion', ['translation', 'rotation']);
      return typeof value === 'string'
        ? motion.transform((one) => [one])
        : list(motion, 'a list, such as [translation, rotation]');
    }).optional(),
  }),
  shader: 'dynamics/methods/classical',
  reference: 'dynamics/methods/classical',
  wide: {
    shader: 'dynamics/wide/methods/classical',
    reference: 'dynamics/wide/methods/classical',
    lackingOption: ({ thermostat, remove }) =>
      remove ? 'remove' : thermostat?.name === 'nose-hoover' ? 'thermostat: nose-hoover' : undefined,
    plan(options, context) {
      const { parts, ...rest } = plan(options, context);
      return { ...rest, parts: parts.map(withNoiseAsData), force: { second: 1 }, estimator: { active: 1 } };
    },
  },
  movesEachMode: ({ thermostat, remove }) => thermostat !== undefined || remove !== undefined,
  plan,
};
