import { z } from 'zod';
import type { Langevin, NoseHoover } from '../methods/classical.js';
import { DECOHERENCES, INTEGRATORS, type AttemptOptions, type SwitchOptions } from '../methods/fssh.js';
import { RESCALINGS } from '../methods/hopping.js';
import { QUADRATURES } from '../methods/quadrature.js';
import type { MethodOptions } from '../methods/table.js';
import type { GridOptions } from '../exact/request.js';
import { LIMITS } from '../../../limits.js';
import { exactOptions } from '../exact/keys.js';
import {
  byName,
  choice,
  converted,
  flag,
  keptTemperature,
  keysOf,
  list,
  mustBe,
  nonNegative,
  oneOrMany,
  positive,
  quantity,
  whole,
} from '../../../job/keys/fields.js';

export interface ExactOptions extends GridOptions {
  name: 'exact';
}

export type AnyMethod = MethodOptions | ExactOptions;

/** Granucci and Persico's value, in hartree. */
const DECOHERENCE_ENERGY = 0.1;

const threshold = quantity().refine((zeta) => zeta >= 0 && zeta < 1, mustBe('at least 0 and below 1'));
const frustrated = choice('rule', ['keep', 'reverse']).default('keep');
const probability = choice('probability', ['tully', 'poisson']).default('tully');

const attempts = {
  hopping: choice('kind of hopping', ['cumulative', 'instantaneous']).default('cumulative'),
  frustrated,
  probability,
  thresholds: z
    .array(threshold, mustBe('a list of numbers'))
    .max(LIMITS['given thresholds'], mustBe(`a list of at most ${LIMITS['given thresholds']}`))
    .optional(),
};

const switching = {
  representation: choice('representation', ['adiabatic', 'diabatic']).default('adiabatic'),
  rescale: choice('direction', RESCALINGS).optional(),
  integrator: choice('integrator', INTEGRATORS).default('local-diabatisation'),
  substeps: whole(1, 256).optional(),
  couplings: choice('source of couplings', ['vectors', 'overlaps']).optional(),
  decoherence: choice('decoherence correction', DECOHERENCES).default('none'),
  decoherenceEnergy: nonNegative('energy').optional(),
};

type GivenSwitching = Omit<SwitchOptions, 'rescale'> & Partial<Pick<SwitchOptions, 'rescale'>>;

/** An option that the others would leave without effect. */
function conflictOf(options: AttemptOptions & Partial<GivenSwitching>): string | undefined {
  const isSplit = options.integrator === 'local-diabatisation';
  if (options.thresholds && options.hopping !== 'cumulative') return 'thresholds need cumulative hopping';
  if (isSplit && (options.substeps ?? options.couplings) !== undefined)
    return `${options.couplings ? 'couplings' : 'substeps'} needs the integrator exp or rk4`;
  if (options.decoherenceEnergy !== undefined && options.decoherence !== 'energy-based')
    return 'decoherenceEnergy needs decoherence: energy-based';
  if (options.representation !== 'diabatic') return undefined;
  if (options.rescale === 'coupling' || options.couplings)
    return 'diabatic states have no derivative coupling, to rescale along or to compute';
  return options.forceBelow === undefined ? undefined : 'forceBelow needs the adiabatic representation';
}

function refuseConflict(options: Parameters<typeof conflictOf>[0], context: z.RefinementCtx): void {
  const conflict = conflictOf(options);
  if (conflict) context.addIssue(conflict);
}

/** Adds the defaults that depend on other options. */
function completed<Given extends GivenSwitching>(given: Given): Given & SwitchOptions {
  const { representation, integrator, decoherence } = given;
  const isAdiabatic = representation === 'adiabatic';
  const interpolates = integrator !== 'local-diabatisation';
  return {
    ...given,
    rescale: given.rescale ?? (isAdiabatic ? 'coupling' : 'gradient-difference'),
    ...(interpolates && { substeps: given.substeps ?? (integrator === 'rk4' ? 4 : 1) }),
    ...(interpolates && isAdiabatic && { couplings: given.couplings ?? 'vectors' }),
    ...(decoherence === 'energy-based' && {
      decoherenceEnergy: given.decoherenceEnergy ?? DECOHERENCE_ENERGY,
    }),
  };
}

const ring = { beads: whole(1, 1024), temperature: keptTemperature };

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

export const methodSchema = byName<AnyMethod>('method', {
  fssh: keysOf('fssh', { ...attempts, ...switching, forceBelow: positive('energy').optional() })
    .superRefine(refuseConflict)
    .transform(completed),
  afssh: keysOf('afssh', attempts).superRefine(refuseConflict),
  'even-sampling': keysOf('even-sampling', {
    nodes: oneOrMany(whole(1, LIMITS['leaves in a spawn tree']))
      .transform((nodes) => [nodes].flat())
      .refine(({ length }) => length <= 12, mustBe('a list of at most 12 levels'))
      .default([10]),
    quadrature: choice('quadrature', QUADRATURES).default('gauss-legendre'),
    copies: whole(1).default(1),
    frustrated,
    probability,
    ...switching,
  })
    .superRefine(refuseConflict)
    .transform(completed),
  lzbl: keysOf('lzbl', {
    rescale: choice('direction', RESCALINGS).default('velocity'),
    frustrated,
    thresholds: attempts.thresholds,
    upward: flag.default(true),
    kineticDivisor: quantity('pure number')
      .refine((value) => value >= 1, mustBe('1 or more'))
      .default(1),
  }),
  mash: keysOf('mash', {}),
  'multistate-mash': keysOf('multistate-mash', {
    sampling: choice('sampling', ['sphere', 'focused']).default('sphere'),
  }),
  ehrenfest: keysOf('ehrenfest', {}),
  'spin-mapping': keysOf('spin-mapping', {}),
  classical: keysOf('classical', {
    thermostat: thermostat.optional(),
    remove: converted<('translation' | 'rotation')[]>((value) => {
      const motion = choice('motion', ['translation', 'rotation']);
      return typeof value === 'string'
        ? motion.transform((one) => [one])
        : list(motion, 'a list, such as [translation, rotation]');
    }).optional(),
  }),
  rpmd: keysOf('rpmd', ring),
  trpmd: keysOf('trpmd', {
    ...ring,
    friction: nonNegative('rate').default(0),
  }),
  exact: keysOf('exact', exactOptions),
});
