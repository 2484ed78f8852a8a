import { z } from 'zod';
import type { MethodOptions } from '../dynamics/methods.js';
import { OBSERVABLES, type Observable } from '../dynamics/observables.js';
import type { Dynamics } from '../dynamics/plan.js';
import type { Interval, Until } from '../dynamics/stopping.js';
import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import {
  checked,
  choice,
  converted,
  isRecord,
  list,
  mustBe,
  oneOrMany,
  positive,
  quantity,
  section,
  whole,
} from './fields.js';
import { modelSchema, type ResolvedModel } from './model.js';
import { ensembleSize } from './size.js';

/** A job without its sweep, in atomic units and with every default. */
export interface PointJob extends Dynamics {
  task: 'dynamics';
  model: ResolvedModel;
  seed: number;
}

/** The cap on a trajectory that has no time to end at. */
const DEFAULT_MAX_STEPS = 1_000_000;

export const JOB_SHAPE = 'a group of keys, such as model, method and initial';

/** Keys at which `name` alone is short for `{name: name}`. */
export const NAMED = ['model', 'method'];

const threshold = quantity().refine((zeta) => zeta >= 0 && zeta < 1, mustBe('at least 0 and below 1'));

const METHODS: Record<MethodOptions['name'], z.ZodType<MethodOptions>> = {
  fssh: section(
    {
      name: z.literal('fssh'),
      hopping: choice('kind of hopping', ['cumulative', 'instantaneous']).default('cumulative'),
      frustrated: choice('rule', ['keep', 'reverse']).default('keep'),
      thresholds: z
        .array(threshold, mustBe('a list of numbers'))
        .max(LIMITS['given thresholds'], mustBe(`a list of at most ${LIMITS['given thresholds']}`))
        .optional(),
    },
    'a method',
  ).refine(
    ({ hopping, thresholds }) => !thresholds || hopping === 'cumulative',
    'thresholds need cumulative hopping',
  ),
  ehrenfest: section({ name: z.literal('ehrenfest') }, 'a method'),
};

const methodName = choice('method', Object.keys(METHODS) as MethodOptions['name'][]);

const method = converted<MethodOptions>((value) => {
  const { data, error } = methodName.safeParse(isRecord(value) ? value.name : value);
  if (error) throw new InputError(error.issues[0].message);
  return METHODS[data];
});

const bound = converted<number | null>((value) =>
  value === null || value === Infinity || value === -Infinity ? null : quantity('length'),
);

const interval: z.ZodType<Interval> = z
  .tuple([bound, bound], mustBe('two bounds, such as [-10, 10]'))
  .refine(
    ([lower, upper]) => (lower ?? -Infinity) < (upper ?? Infinity),
    'the lower bound must be below the upper one',
  );

const until: z.ZodType<Until> = section(
  {
    time: positive('time').optional(),
    outside: converted<Interval | Interval[]>((value) =>
      Array.isArray(value) && Array.isArray(value[0]) ? z.array(interval) : interval,
    ).optional(),
    maxSteps: whole(1, LIMITS.steps).optional(),
  },
  'a rule to stop by, such as {time: 100 fs} or {outside: [-10, 10]}',
)
  .refine(
    ({ time, outside }) => time !== undefined || outside?.flat().some((bound) => bound !== null),
    'give a time, or bounds under outside',
  )
  .transform((rule) =>
    rule.time === undefined ? { ...rule, maxSteps: rule.maxSteps ?? DEFAULT_MAX_STEPS } : rule,
  );

const state = converted((value) => {
  // The nearest key is "adiabatic", but suggesting it would change the physics.
  if (isRecord(value) && 'diabatic' in value)
    throw new InputError('a start on a diabatic state is not supported');
  return section({ adiabatic: whole(0) }, 'a state with its basis, such as {adiabatic: 0}');
});

const initial = section(
  {
    position: oneOrMany(quantity('length')),
    momentum: oneOrMany(quantity('momentum')).default(0),
    state: state.default({ adiabatic: 0 }),
  },
  'a start, such as {position: -10, momentum: 20}',
);

const job = section(
  {
    task: choice('task', ['dynamics']).default('dynamics'),
    model: modelSchema,
    method,
    initial,
    timestep: positive('time'),
    until,
    every: positive('time').optional(),
    trajectories: ensembleSize,
    observe: list(choice('observable', OBSERVABLES), 'a list, such as [scattering]').optional(),
    // Taken out before this schema is applied. It is listed so that a misspelling of it gets a suggestion.
    sweep: z.undefined().optional(),
    seed: whole(0),
  },
  JOB_SHAPE,
);

export const SWEEPABLE = Object.keys(job.shape).filter((key) => key !== 'sweep');

/** Writes out the short forms, so that a path such as `model.mass` has a group of keys to go into. */
export function longForm(document: Record<string, unknown>): Record<string, unknown> {
  const named = NAMED.filter((key) => typeof document[key] === 'string');
  return { ...document, ...Object.fromEntries(named.map((key) => [key, { name: document[key] }])) };
}

export function checkJob(document: unknown): PointJob {
  const { observe, seed, ...rest } = checked(job, isRecord(document) ? longForm(document) : document);
  const usual: Observable[] = rest.until.outside && !rest.every ? ['scattering'] : ['adiabaticPopulation'];
  return { ...rest, observe: [...new Set(observe ?? usual)], seed };
}
