import { z } from 'zod';
import { InputError } from '../../../errors.js';
import { LIMITS } from '../../../limits.js';
import { methodSchema } from '../methods/table.js';
import {
  choice,
  converted,
  isRecord,
  keptTemperature,
  list,
  mustBe,
  positive,
  section,
  whole,
} from '../../../job/keys/fields.js';
import { filePath } from '../../../job/keys/files.js';
import { ensembleSize } from '../../../job/keys/ensemble-size.js';
import { unitKey } from '../../../job/keys/unit-keys.js';
import type { DataSet } from '../job.js';

export const GAP_OBSERVABLES = ['meanGaps', 'decoherenceTimes', 'decoherenceRates'] as const;
export const HOPPING_OBSERVABLES = [
  'adiabaticPopulation',
  'amplitudePopulation',
  'stateEnergies',
  'activeEnergy',
  'amplitudeEnergy',
  'relaxationTime',
] as const;

const MOST_INDICES = 100_000;

const text = z.string(mustBe('text (in quotes, if it looks like a number)'));

export const dataSet: z.ZodType<DataSet> = section(
  {
    directory: filePath,
    prefix: text.optional(),
    realSuffix: text.optional(),
    imaginaryPrefix: text.optional(),
    imaginarySuffix: text.optional(),
    imaginarySign: z.literal([1, -1], mustBe('1 or -1')).optional(),
    overlaps: z
      .union([z.string().min(1), z.literal(false)], mustBe('the prefix of their files, or false'))
      .optional(),
    first: whole(0).optional(),
    last: whole(0).optional(),
    energyUnit: unitKey('energy'),
    couplingUnit: unitKey('energy', 'rate'),
    digest: text.optional(),
  },
  'a data set, such as {directory: res, prefix: Hvib_}',
);

const range = section({ from: whole(0), to: whole(0), step: whole(1).default(1) }, 'a range').transform(
  ({ from, to, step }, context) => {
    const length = Math.floor((to - from) / step) + 1;
    if (length >= 1 && length <= MOST_INDICES) return Array.from({ length }, (_, n) => from + n * step);
    const message = `the range from ${from} to ${to} must have from 1 to ${MOST_INDICES} numbers`;
    context.issues.push({ code: 'custom', message, input: { from, to, step } });
    return z.NEVER;
  },
);

export const indices: z.ZodType<number[]> = converted<number[]>((value) => {
  if (isRecord(value)) return range;
  if (!Array.isArray(value)) return whole(0).transform((index) => [index]);
  return list(whole(0), 'a list of whole numbers').refine(
    (all) => new Set(all).size === all.length,
    'lists a number twice',
  );
});

function oneOf(a: string, b: string): [(value: object) => boolean, string] {
  return [
    (value) => Object.values(value).filter((one) => one !== undefined).length === 1,
    `give either ${a} or ${b}`,
  ];
}

export const nbraSchema = section(
  {
    task: z.literal('nbra'),
    hamiltonians: converted<DataSet[]>((value) =>
      Array.isArray(value) ? list(dataSet, 'a list of data sets') : dataSet.transform((one) => [one]),
    ),
    activeSpace: indices.optional(),
    timestep: positive('time').optional(),
    windows: section(
      { starts: indices.optional(), steps: whole(1).optional() },
      'windows, such as {starts: [0, 50], steps: 100}',
    ).optional(),
    method: methodSchema.optional(),
    temperature: keptTemperature.optional(),
    initial: section(
      { state: whole(0), starts: indices.optional() },
      'a start, such as {state: 1}',
    ).optional(),
    until: section(
      { time: positive('time').optional(), steps: whole(1, LIMITS.steps).optional() },
      'an end, such as {time: 400 fs} or {steps: 400}',
    )
      .refine(...oneOf('time', 'steps'))
      .optional(),
    every: positive('time').optional(),
    trajectories: ensembleSize,
    relaxation: section({ from: indices.optional(), to: indices.optional() }, 'states, such as {to: [0]}')
      .refine(...oneOf('from', 'to'))
      .optional(),
    observe: list(
      choice('observable', ['energyGaps', ...GAP_OBSERVABLES, ...HOPPING_OBSERVABLES]),
      'a list, such as [decoherenceTimes]',
    ).optional(),
    seed: whole(0).optional(),
  },
  'a group of keys',
);

export type CheckedJob = z.infer<typeof nbraSchema>;

export function required<T>(value: T | undefined, key: string, what: string): T {
  if (value === undefined) throw new InputError(`${key}: missing: give ${what}`);
  return value;
}
