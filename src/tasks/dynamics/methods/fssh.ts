import { count, real, remainder } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import type { Part } from '../kernel/assemble.js';
import type { System } from '../system.js';
import { checkSeveralStates, hopPart, splitPart, type HopOptions } from './hopping.js';
import type { Method, MethodContext } from './method.js';

export const INTEGRATORS = ['local-diabatisation', 'exp', 'rk4'] as const;
export const DECOHERENCES = ['none', 'energy-based', 'attempted-hops', 'accepted-hops'] as const;

export interface AttemptOptions {
  /** One random threshold for each attempt to hop, or a random number at every step. */
  hopping?: 'cumulative' | 'instantaneous';
  /** A step's chance of a hop is G, or 1 − exp(−G). */
  probability: 'tully' | 'poisson';
  /** Thresholds for every trajectory's first attempts, in place of random ones. */
  thresholds?: number[];
  /** A hop to the lowest state is forced where the two lowest are closer than this. */
  forceBelow?: number;
}

export interface SwitchOptions extends AttemptOptions, HopOptions {
  representation: 'adiabatic' | 'diabatic';
  integrator: (typeof INTEGRATORS)[number];
  substeps?: number;
  couplings?: 'vectors' | 'overlaps';
  decoherence: (typeof DECOHERENCES)[number];
  /** C in τ = (1 + C / K) / |ΔE|. */
  decoherenceEnergy?: number;
}

export interface FsshOptions extends SwitchOptions {
  name: 'fssh';
}

export interface AfsshOptions extends Omit<AttemptOptions, 'forceBelow'>, Pick<HopOptions, 'frustrated'> {
  name: 'afssh';
}

/** A wider row costs more to copy than an eager step saves. */
const MOST_EAGER_COORDINATES = 4;

function attemptPart({ hopping, probability, thresholds = [], forceBelow }: AttemptOptions): Part {
  return {
    flags: {
      CUMULATIVE: hopping !== 'instantaneous',
      POISSON: probability === 'poisson',
      GIVEN_THRESHOLDS: thresholds.length,
      FORCES_HOPS: forceBelow !== undefined,
    },
    files: ['switches'],
    columns: [real('hopMargin')],
    reals: { forcingGap: forceBelow ?? 0, givenMargin: thresholds.map((zeta) => zeta / (1 - zeta)) },
  };
}

function interpolatedPart(
  { integrator, substeps = 1, couplings }: SwitchOptions,
  { states, stepped, code }: System,
): Part {
  const pairs = (states * (states - 1)) / 2;
  return {
    flags: {
      INTERPOLATES: true,
      RUNGE_KUTTA: integrator === 'rk4',
      SUBSTEPS: substeps,
      VECTOR_COUPLINGS: couplings === 'vectors',
      OVERLAP_COUPLINGS: couplings === 'overlaps',
    },
    files: ['evolution', 'interpolated'],
    columns: [
      remainder('real', states),
      remainder('imaginary', states),
      ...(couplings === 'vectors' ? [real('coupling', pairs * stepped)] : []),
      ...(couplings === 'overlaps' ? [real('lastRate', states * states)] : []),
    ],
    operations: pairs * code.operations + 60 * substeps * states ** 2,
  };
}

/** All of fewest switches but for the function that drives it. */
export function switchParts(options: SwitchOptions, system: System): Part[] {
  const { representation, integrator, decoherence, decoherenceEnergy = 0 } = options;
  const { states, stepped, model } = system;
  const isSplit = integrator === 'local-diabatisation';
  if (!isSplit) checkSeveralStates(`the integrator ${integrator}`, system);
  const diabatic: Part = {
    flags: { DIABATIC: true },
    files: ['evolution'],
    columns: [real('interaction', states * states)],
  };
  const decohering: Part = {
    flags: {
      DECOHERES: true,
      DAMPS: decoherence === 'energy-based',
      COLLAPSES_AT_ATTEMPTS: decoherence === 'attempted-hops',
    },
    files: ['decoherence'],
    reals: { decoherenceEnergy },
  };
  return [
    { flags: { EAGER: isSplit && states <= 2 && stepped <= MOST_EAGER_COORDINATES && !model.bath } },
    isSplit ? splitPart(system) : interpolatedPart(options, system),
    hopPart(options),
    attemptPart(options),
    ...(representation === 'diabatic' ? [diabatic] : []),
    ...(decoherence === 'none' ? [] : [decohering]),
  ];
}

export function fssh(options: FsshOptions, { system }: MethodContext): Method {
  return {
    parts: [...switchParts(options, system), { files: ['fssh'] }],
    abilities: ['activeState', 'hops', 'amplitudePopulations', 'field'],
    hasAmplitudes: true,
    isRandom: true,
  };
}

/** A row's moments and forces, beyond which its reference would need gigabytes for a batch. */
const MOST_MOMENTS = 60_000;

export function afssh(options: AfsshOptions, { system }: MethodContext): Method {
  const { states, stepped, code } = system;
  checkSeveralStates('afssh', system);
  const size = stepped * states ** 2;
  if (3 * size > MOST_MOMENTS)
    throw new InputError(
      `method: afssh would need ${3 * size} moments for each trajectory; the limit is ${MOST_MOMENTS}`,
    );
  const moments: Part = {
    files: ['afssh'],
    columns: [
      ...['forces', 'positionMoment', 'momentumMoment'].map((name) => real(name, size)),
      real('collapseMargin'),
      count('collapses'),
    ],
    operations: (states ** 2 * code.operations) / 2 + 20 * states * size,
  };
  return {
    parts: [splitPart(system), hopPart({ ...options, rescale: 'coupling' }), attemptPart(options), moments],
    abilities: ['activeState', 'hops', 'amplitudePopulations', 'collapses'],
    hasAmplitudes: true,
    isRandom: true,
  };
}
