import { z } from 'zod';
import { cellSchema } from '../../../job/keys/cell.js';
import { ensembleSize } from '../../../job/keys/ensemble-size.js';
import {
  byName,
  checked,
  choice,
  converted,
  flag,
  formula,
  interval,
  list,
  mustBe,
  oneOrMany,
  positive,
  section,
  whole,
} from '../../../job/keys/fields.js';
import { anyModelSchema } from '../../../job/model/any.js';
import { LIMITS } from '../../../limits.js';
import { exactKeys } from '../exact/keys.js';
import type { Constraints } from '../kernel/constraints.js';
import type { Interval, Until } from '../kernel/stopping.js';
import { METHODS } from '../methods/table.js';
import type { Observable } from '../observables.js';
import type { AnyMethod, AnyPointJob } from '../point-job.js';
import { fieldSchema } from './field.js';
import { initialSchema } from './initial.js';
import { observeSchema } from './observe.js';
import { hasSpinOrbit, withSpinOrbitDefaults } from './spin-orbit.js';

/** The cap on a trajectory that has no time to end at. */
const DEFAULT_MAX_STEPS = 1_000_000;

export const JOB_SHAPE = 'a group of keys, such as model, method and initial';

/** Keys at which `name` alone is short for `{name: name}`. */
export const KEYS_WITH_NAMES = ['model', 'method'];

export const methodSchema = byName<AnyMethod>('method', {
  ...Object.fromEntries(Object.entries(METHODS).map(([name, { keys }]) => [name, keys])),
  // A wave packet has no trajectories, and so no kernel.
  exact: exactKeys,
});

const box = interval('[-10, 10]', 'length');

const until: z.ZodType<Until> = section(
  {
    time: positive('time').optional(),
    outside: converted<Interval | Interval[]>((value) =>
      Array.isArray(value) && Array.isArray(value[0]) ? z.array(box) : box,
    ).optional(),
    when: formula.optional(),
    maxSteps: whole(1, LIMITS.steps).optional(),
  },
  'a rule to stop by, such as {time: 100 fs} or {outside: [-10, 10]}',
)
  .refine(
    ({ time, outside, when }) =>
      time !== undefined || when !== undefined || outside?.flat().some((bound) => bound !== null),
    'give a time, bounds under outside, or a formula under when',
  )
  .transform((rule) =>
    rule.time === undefined ? { ...rule, maxSteps: rule.maxSteps ?? DEFAULT_MAX_STEPS } : rule,
  );

const constraintKeys = section(
  {
    formulas: list(formula, 'a list of formulas').refine(
      ({ length }) => length <= LIMITS.constraints,
      mustBe(`at most ${LIMITS.constraints} formulas`),
    ),
    tolerance: positive('pure number').default(1e-5),
  },
  'a list of formulas, each of which is held at 0',
);

const constraints: z.ZodType<Constraints> = z.preprocess(
  (value) => (Array.isArray(value) ? { formulas: value } : value),
  constraintKeys,
);

const record = section(
  {
    trajectories: converted<number | number[]>((value) =>
      Array.isArray(value) ? oneOrMany(whole(0)) : whole(1),
    ),
    every: positive('time').optional(),
    separateFiles: flag.optional(),
  },
  'the trajectories to keep in full, such as {trajectories: 10}',
);

const job = section(
  {
    task: choice('task', ['dynamics']).default('dynamics'),
    model: anyModelSchema,
    method: methodSchema,
    initial: initialSchema,
    field: fieldSchema.optional(),
    constraints: constraints.optional(),
    cell: cellSchema.optional(),
    timestep: positive('time'),
    until,
    every: positive('time').optional(),
    trajectories: ensembleSize,
    observe: observeSchema.optional(),
    record: record.optional(),
    // Taken out before this schema is applied. It is listed so that a misspelling of it gets a suggestion.
    sweep: z.undefined().optional(),
    seed: whole(0),
  },
  JOB_SHAPE,
);

export const SWEEPABLE = Object.keys(job.shape).filter((key) => key !== 'sweep');

export function checkJob(document: unknown): AnyPointJob {
  const { observe, seed, ...rest } = checked(job, withSpinOrbitDefaults(document));
  const populations: Observable[] = hasSpinOrbit(document)
    ? ['multiplicityPopulation', 'mchPopulation']
    : ['adiabaticPopulation'];
  const usual: Observable[] = rest.until.outside && !rest.every ? ['scattering'] : populations;
  return { ...rest, observe: observe ?? usual, seed } as AnyPointJob;
}
