// Metropolis moves of atoms or parameters. For a ring polymer, some internal modes are then drawn again.
import { z } from 'zod';
import { count, real } from '../../../ensemble/fields.js';
import { InputError, unknownName } from '../../../errors.js';
import { choice, converted, isRecord, keysOf, nonNegative } from '../../../job/keys/fields.js';
import { times } from '../../../numerics/numbers.js';
import type { Space } from '../plan/space.js';
import { numberThat, tuningKeys, unusedTargetWarnings, withTuning, type TuningOptions } from './keys.js';
import type { Sampler, SamplerPlan, StepRule } from './sampler.js';

export interface MetropolisOptions extends TuningOptions {
  name: 'metropolis';
  moves: 'gaussian' | 'single-atom';
  /** One for all, or one for each species or parameter. */
  stepSize?: number | Record<string, number>;
  movementRatio?: number;
  internalRatio?: number;
}

export interface MetropolisSummary {
  internalAcceptance?: number;
}

const DEFAULT_ACCEPTANCE = 0.35;
const INTERNAL_ACCEPTANCE = 0.4;

const ratio = numberThat((value) => value > 0 && value <= 1, 'above 0 and at most 1');
const length = nonNegative('length');

const keys = keysOf('metropolis', {
  moves: choice('kind of move', ['gaussian', 'single-atom']).default('gaussian'),
  stepSize: converted<number | Record<string, number>>((value) =>
    isRecord(value) ? z.record(z.string(), length) : length,
  ).optional(),
  movementRatio: ratio.optional(),
  internalRatio: ratio.optional(),
  ...tuningKeys(DEFAULT_ACCEPTANCE),
})
  .refine(
    ({ moves, movementRatio }) => moves === 'gaussian' || movementRatio === undefined,
    'movementRatio needs gaussian moves',
  )
  .transform(withTuning);

/** By parameter, if the job gives steps. */
function givenSteps({ stepSize }: MetropolisOptions, labels: readonly string[]): number[] | undefined {
  if (stepSize === undefined) return undefined;
  if (typeof stepSize === 'number') return labels.map(() => stepSize);
  const unknown = Object.keys(stepSize).find((name) => !labels.includes(name));
  if (unknown)
    throw new InputError(`sampler.stepSize: ${unknownName('name', unknown, [...new Set(labels)])}`);
  const missing = labels.find((name) => !Object.hasOwn(stepSize, name));
  if (missing) throw new InputError(`sampler.stepSize: missing: give a step for ${missing}`);
  return labels.map((name) => stepSize[name]);
}

/** The atoms that are not fixed are numbered from 0. `atomNumber` is by parameter, and beyond them for a fixed one. */
function numberFreeAtoms({ axes, fixed }: Space): { freeAtoms: number; atomNumber: number[] } {
  const atoms = [...new Set(fixed.flatMap((held, k) => (held ? [] : [Math.floor(k / axes)])))];
  const numbers = new Map(atoms.map((atom, n) => [atom, n]));
  const atomNumber = fixed.map((_, k) => numbers.get(Math.floor(k / axes)) ?? atoms.length);
  return { freeAtoms: atoms.length, atomNumber };
}

/** A species starts with the step of its stiffest coordinate. Internal modes take no steps. */
function firstSteps(
  options: MetropolisOptions,
  { names, labels, species, speciesNumber, free }: Space,
  movementRatio: number,
  scales: readonly number[],
): number[] {
  const given = givenSteps(options, labels);
  const moving = free.slice(0, names.length).filter(Boolean).length;
  const factor = options.moves === 'single-atom' ? 4 : 2.38 / Math.sqrt(Math.max(1, moving * movementRatio));
  const stiffest = species.map((_, s) =>
    Math.min(...scales.filter((_, k) => free[k] && speciesNumber[k] === s)),
  );
  return scales.map((scale, k) =>
    k >= names.length || !free[k] ? 0 : (given?.[k] ?? factor * (stiffest[speciesNumber[k]] ?? scale)),
  );
}

function stepRule(options: MetropolisOptions, space: Space, movementRatio: number): StepRule {
  const { stepSize, internalRatio, tune, targetAcceptance } = options;
  const probability = {
    setting: 'internalRatio',
    tally: 'internal',
    targetAcceptance: INTERNAL_ACCEPTANCE,
    // One mode at a time, on average.
    minLogProbability: -Math.log(space.stiffness.filter(Boolean).length),
  };
  const tuning = {
    targetAcceptance,
    metric: stepSize === undefined && space.species.length === 0,
    probability: space.beads > 1 && internalRatio === undefined ? probability : undefined,
  };
  return {
    first: (scales) => firstSteps(options, space, movementRatio, scales),
    maxStepOverWidth: tune || stepSize === undefined ? 1 : undefined,
    tuning: tune ? tuning : undefined,
  };
}

function plan(options: MetropolisOptions, space: Space, replicas: number): SamplerPlan<MetropolisSummary> {
  const { names, beads, species, speciesNumber } = space;
  const { freeAtoms, atomNumber } = numberFreeAtoms(space);
  const movementRatio = options.movementRatio ?? (species.length > 0 ? 1 / freeAtoms : 1);
  const internalRatio = times(replicas, () => options.internalRatio ?? 1 / beads);
  const isPolymer = beads > 1;
  const singleAtom = options.moves === 'single-atom';
  // Whether a move draws a uniform number for each dimension.
  const selective = singleAtom || isPolymer || movementRatio < 1;
  return {
    constants: { SINGLE_ATOM: singleAtom, SELECTIVE: selective },
    referenceOptions: { singleAtom, selective },
    settingFields: [
      real('movementRatio'),
      count('freeAtoms'),
      real('internalRatio', replicas),
      ...(singleAtom ? [count('atomNumber', names.length)] : []),
      count('speciesNumber', names.length),
    ],
    settings: { movementRatio, freeAtoms, internalRatio, atomNumber, speciesNumber },
    tallies: isPolymer ? ['internal'] : [],
    bySpecies: true,
    evaluations: isPolymer ? 2 : 1,
    steps: stepRule(options, space, movementRatio),
    acceptances: (tallies) => (isPolymer ? { internalAcceptance: tallies.acceptance('internal') } : {}),
  };
}

export const metropolis: Sampler<MetropolisOptions, MetropolisSummary> = {
  keys,
  shader: 'sample/samplers/metropolis',
  reference: 'sample/samplers/metropolis',
  polymerKeys: ['internalRatio'],
  keyWarnings: (options, warmup) => unusedTargetWarnings(options, DEFAULT_ACCEPTANCE, warmup),
  heldStill: (options, labels) => givenSteps(options, labels)?.map((step) => step === 0) ?? [],
  plan,
  acceptanceLabels: { internalAcceptance: 'internal modes' },
};
