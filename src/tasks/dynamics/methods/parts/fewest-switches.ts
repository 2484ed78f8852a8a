// The options of fewest switches: the representation, the integrator of the amplitudes, and decoherence.
import type { z } from 'zod';
import { count, real, remainder } from '../../../../ensemble/fields.js';
import { choice, nonNegative, whole } from '../../../../job/keys/fields.js';
import type { Part } from '../../kernel/part.js';
import type { System } from '../../system.js';
import { checkSeveralStates, type MethodPlan, type WideMethodPlan } from '../method.js';
import { attemptPart, type AttemptOptions } from './attempts.js';
import { hopPart, rescale, rescalingNeeds, WIDE_DIRECTIONS, WIDE_HOP, type HopOptions } from './hop.js';
import { localDiabatisationPart } from './local-diabatisation.js';

const INTEGRATORS = ['local-diabatisation', 'exp', 'rk4'] as const;
const DECOHERENCES = [
  'none',
  'energy-based',
  'energy-based-populations',
  'attempted-hops',
  'accepted-hops',
] as const;

export interface FewestSwitchesOptions extends AttemptOptions, HopOptions {
  representation: 'adiabatic' | 'diabatic';
  integrator: (typeof INTEGRATORS)[number];
  substeps?: number;
  couplings?: 'vectors' | 'overlaps';
  decoherence: (typeof DECOHERENCES)[number];
  /** C in τ = (1 + C / K) / |ΔE|. */
  decoherenceEnergy?: number;
}

/** Granucci and Persico's value, in hartree. */
const DECOHERENCE_ENERGY = 0.1;

/** A wider row costs more to copy than a speculative step saves. See `step_until_due` in the shader. */
const MOST_SPECULATING_COORDINATES = 4;

export const fewestSwitchesKeys = {
  representation: choice('representation', ['adiabatic', 'diabatic']).default('adiabatic'),
  rescale: rescale.optional(),
  integrator: choice('integrator', INTEGRATORS).default('local-diabatisation'),
  substeps: whole(1, 256).optional(),
  couplings: choice('source of couplings', ['vectors', 'overlaps']).optional(),
  decoherence: choice('decoherence correction', DECOHERENCES).default('none'),
  decoherenceEnergy: nonNegative('energy').optional(),
};

type GivenOptions = Omit<FewestSwitchesOptions, 'rescale'> & Partial<Pick<FewestSwitchesOptions, 'rescale'>>;

function damps({ decoherence }: GivenOptions): boolean {
  return decoherence.startsWith('energy-based');
}

/** An option that the others would leave without effect. */
function conflictOf(options: GivenOptions): string | undefined {
  if (options.integrator === 'local-diabatisation' && (options.substeps ?? options.couplings) !== undefined)
    return `${options.couplings ? 'couplings' : 'substeps'} needs the integrator exp or rk4`;
  if (options.decoherenceEnergy !== undefined && !damps(options))
    return 'decoherenceEnergy needs decoherence: energy-based, or energy-based-populations';
  if (options.representation !== 'diabatic') return undefined;
  if (options.rescale === 'coupling' || options.couplings)
    return 'diabatic states have no derivative coupling, to rescale along or to compute';
  return options.forceBelow === undefined ? undefined : 'forceBelow needs the adiabatic representation';
}

export function checkFewestSwitches(options: GivenOptions, context: z.RefinementCtx): void {
  const conflict = conflictOf(options);
  if (conflict) context.addIssue(conflict);
}

/** Adds the defaults that depend on other options. */
export function withDependentDefaults<Given extends GivenOptions>(
  given: Given,
): Given & FewestSwitchesOptions {
  const { representation, integrator } = given;
  const isAdiabatic = representation === 'adiabatic';
  const interpolates = integrator !== 'local-diabatisation';
  return {
    ...given,
    rescale: given.rescale ?? (isAdiabatic ? 'coupling' : 'gradient-difference'),
    ...(interpolates && { substeps: given.substeps ?? (integrator === 'rk4' ? 4 : 1) }),
    ...(interpolates && isAdiabatic && { couplings: given.couplings ?? 'vectors' }),
    ...(damps(given) && {
      decoherenceEnergy: given.decoherenceEnergy ?? DECOHERENCE_ENERGY,
    }),
  };
}

function interpolatedPart(
  { integrator, substeps = 1, couplings }: FewestSwitchesOptions,
  { states, steppedCoordinates, code }: System,
): Part {
  const pairs = (states * (states - 1)) / 2;
  return {
    constants: {
      INTERPOLATES: true,
      RUNGE_KUTTA: integrator === 'rk4',
      SUBSTEPS: substeps,
      VECTOR_COUPLINGS: couplings === 'vectors',
      OVERLAP_COUPLINGS: couplings === 'overlaps',
    },
    modules: { integrator: 'dynamics/methods/parts/interpolated' },
    columns: [
      remainder('real', states),
      remainder('imaginary', states),
      ...(couplings === 'vectors' ? [real('coupling', pairs * steppedCoordinates)] : []),
      ...(couplings === 'overlaps' ? [real('lastRate', states * states)] : []),
    ],
    operations: pairs * code.operations + 60 * substeps * states ** 2,
    isSlowInReference: true,
  };
}

function decoherencePart(options: FewestSwitchesOptions): Part {
  const { decoherence, decoherenceEnergy = 0 } = options;
  if (decoherence === 'none') return {};
  return {
    constants: {
      DECOHERES: true,
      DAMPS: damps(options),
      DAMPS_POPULATIONS: decoherence === 'energy-based-populations',
      COLLAPSES_AT_ATTEMPTS: decoherence === 'attempted-hops',
    },
    reals: { decoherenceEnergy },
    isSlowInReference: damps(options),
  };
}

export function planFewestSwitches(options: FewestSwitchesOptions, system: System): MethodPlan {
  const { representation, integrator, couplings } = options;
  const { states, steppedCoordinates, model } = system;
  const interpolates = integrator !== 'local-diabatisation';
  if (interpolates) checkSeveralStates(`the integrator ${integrator}`, system);
  const isNarrow = states <= 2 && steppedCoordinates <= MOST_SPECULATING_COORDINATES && !model.bath;
  const { needsCouplingVectors, remedies } = rescalingNeeds(options, system);
  const refusal = 'method.couplings: this model gives no coupling vectors. Use overlaps.';
  return {
    parts: [
      { constants: { SPECULATES: isNarrow && !interpolates } },
      interpolates ? interpolatedPart(options, system) : localDiabatisationPart(system),
      hopPart(options),
      attemptPart(options),
      decoherencePart(options),
    ],
    hasAmplitudes: true,
    isRandom: true,
    gives: ['amplitudePopulation'],
    isDiabatic: representation === 'diabatic',
    needsCouplingVectors: couplings === 'vectors' ? { atEveryStep: true, refusal } : needsCouplingVectors,
    remedies: { ...remedies, ...(integrator === 'rk4' && { normDrift: 'Raise method.substeps.' }) },
  };
}

export function planWideFewestSwitches(options: FewestSwitchesOptions): WideMethodPlan {
  return {
    parts: [
      hopPart(options),
      WIDE_HOP,
      attemptPart(options),
      decoherencePart(options),
      { columns: [count('isDriven')] },
    ],
    hasAmplitudes: true,
    isRandom: true,
    gives: ['amplitudePopulation'],
    force: { second: 1 },
    estimator: { amplitudes: 1, active: 1, dephased: 1 },
    direction: WIDE_DIRECTIONS[options.rescale],
  };
}
