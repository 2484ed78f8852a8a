import { z } from 'zod';
import { harmonicOf } from '../../diffraction/measurement.js';
import { HIGHEST_ORDER } from '../../diffraction/order.js';
import { InputError } from '../../errors.js';
import type { Lmk } from '../../formats/coefficients.js';
import { choice, converted, isRecord, list, mustBe, positive, quantity, section, whole } from '../fields.js';
import { filePath } from '../files.js';
import { drawSeed } from '../prepare.js';
import { chainFields } from '../sampler.js';
import type { Grid } from './job.js';
import { sizeOf, withUnit } from './quantities.js';

const MOST = { points: 2000, starts: 100_000 };

const flag = z.boolean(mustBe('true or false'));
const aboveZero = quantity().refine((value) => value > 0, mustBe('positive'));

function byName<T>(item: z.ZodType<T>, what: string): z.ZodType<Record<string, T>> {
  return z.record(z.string(), item, mustBe(what));
}

/** One of several groups of keys, told apart by `name`. A name alone is short for `{name}`. */
function named<Options extends Record<string, z.ZodType>>(
  kind: string,
  options: Options,
): z.ZodType<z.output<Options[keyof Options]>> {
  const pick = converted((value) => {
    const { data, error } = choice(kind, Object.keys(options)).safeParse(
      isRecord(value) ? value.name : value,
    );
    if (error) throw new InputError(error.issues[0].message);
    return options[data];
  });
  return z.preprocess((name) => (typeof name === 'string' ? { name } : name), pick) as z.ZodType<
    z.output<Options[keyof Options]>
  >;
}

const qRange = list(withUnit('inverse length'), 'two values of q, such as [0.5 Å^-1, 10 Å^-1]').refine(
  (ends) => ends.length === 2 && sizeOf(ends[0], 'inverse length') < sizeOf(ends[1], 'inverse length'),
  'must be two values of q, the smaller first',
);

function grid(kind: 'inverse length' | 'time', usual: Partial<Grid> = {}): z.ZodType<Grid> {
  const keys = section(
    { from: withUnit(kind), to: withUnit(kind), points: whole(2, MOST.points) },
    'from, to and points',
  );
  return z.preprocess(
    (value) => (isRecord(value) ? { ...usual, ...value } : value),
    keys.refine(({ from, to }) => sizeOf(from, kind) < sizeOf(to, kind), '"to" must be above "from"'),
  );
}

/** [2, 0, 0], or 200 for short. */
const row = converted<Lmk>((input) => {
  const digits =
    typeof input === 'number' || typeof input === 'string'
      ? /^(\d)(\d)(\d)$/.exec(String(input || '000'))
      : null;
  const lmk: unknown = digits?.slice(1).map(Number) ?? input;
  const { data } = z.tuple([z.number(), z.number(), z.number()]).safeParse(lmk);
  if (!data) throw new InputError(mustBe('L, M and K, such as [2, 0, 0] or 200').error({ input }));
  harmonicOf(data);
  return data;
});

const atomList = list(whole(0), 'a list of atoms, counted from 0');
const copies = z
  .preprocess(
    (value) => (Array.isArray(value) && !Array.isArray(value[0]) ? [value] : value),
    list(atomList, 'a list of atoms, counted from 0'),
  )
  .optional();

const mass = positive('mass').refine(
  (value) => sizeOf(value, 'mass') > 0.1,
  'is lighter than any atom. A bare number is in electron masses: write 14 u',
);

const molecule = z.preprocess(
  (file) => (typeof file === 'string' ? { file } : file),
  section(
    {
      file: filePath,
      masses: byName(mass, 'a mass for each element, such as {N: 15 u}').optional(),
      apex: whole(0, 2).optional(),
      symmetric: flag.default(false),
      coordinates: byName(
        section(
          { bond: copies, angle: copies, dihedral: copies, moves: copies },
          'a coordinate, such as {bond: [0, 1]}',
        ),
        'coordinates by name, such as {CI: {bond: [0, 3]}}',
      ).optional(),
    },
    'an XYZ file',
  ),
);

const electrons = section(
  {
    electrons: withUnit('energy').refine((value) => sizeOf(value, 'energy') >= 1000, mustBe('1 keV or more')),
    amplitudes: converted<string | string[]>((value) =>
      Array.isArray(value) ? list(filePath, 'a list of files') : filePath,
    ).optional(),
  },
  'xrays, or a beam such as {electrons: 3.7 MeV}',
);

const data = section(
  {
    file: filePath.optional(),
    patterns: filePath.optional(),
    dividedByBackground: flag,
    scale: converted<number | 'fitted' | 'marginalised'>((value) =>
      typeof value === 'string' && Number.isNaN(Number(value))
        ? choice('scale', ['fitted', 'marginalised'])
        : aboveZero,
    ).default('marginalised'),
    normalisation: choice('normalisation', ['bigr', 'paper']).default('bigr'),
    qScale: aboveZero.default(1),
    correlatedErrors: flag.optional(),
  },
  'a group of keys, such as file and dividedByBackground',
)
  .refine(({ file, patterns }) => !file !== !patterns, 'give either a file of coefficients, or patterns')
  .refine(
    ({ patterns, normalisation }) => !patterns || normalisation === 'bigr',
    'patterns have no normalisation to choose',
  )
  .transform((keys) => ({ ...keys, correlatedErrors: keys.correlatedErrors ?? keys.patterns !== undefined }));

const simulate = section(
  {
    truth: byName(z.unknown(), 'values by name, such as {d1: 1.35 Å}').default({}),
    q: grid('inverse length', { from: '0.5 Å^-1', to: '10 Å^-1', points: 112 })
      .refine(({ from }) => sizeOf(from, 'inverse length') >= 0, 'q must be 0 or more')
      .prefault({}),
    errors: named('error model', {
      constant: section({ name: z.literal('constant'), sigma: aboveZero }, 'an error model'),
      background: section({ name: z.literal('background'), signalToNoise: aboveZero }, 'an error model'),
      counting: section(
        {
          name: z.literal('counting'),
          signalToNoise: aboveZero,
          qRange: qRange.prefault(['0.5 Å^-1', '4 Å^-1']),
          times: grid('time'),
        },
        'an error model',
      ),
    }),
    noise: flag.default(false),
  },
  'a group of keys, such as truth and errors',
);

const density = named('density', {
  delta: section({ name: z.literal('delta') }, 'a density'),
  normal: section(
    {
      name: z.literal('normal'),
      widths: list(z.string(mustBe('a name')), 'a list of coordinates').optional(),
      order: converted<number | 'auto'>((value) =>
        value === 'auto' ? value : whole(2, HIGHEST_ORDER),
      ).default('auto'),
    },
    'a density',
  ),
});

export const diffractionSchema = section(
  {
    task: z.literal('diffraction'),
    molecule,
    probe: converted<'xrays' | z.output<typeof electrons>>((value) =>
      value === 'xrays' ? value : electrons,
    ),
    data: data.optional(),
    simulate: simulate.optional(),
    alignment: section(
      {
        file: filePath,
        probeDuration: withUnit('time')
          .refine((value) => sizeOf(value, 'time') >= 0, mustBe('0 or more'))
          .default(0),
      },
      'a group of keys, such as file and probeDuration',
    ).optional(),
    rows: list(row, 'a list of rows, such as [200, 202]')
      .refine((rows) => new Set(rows.map(String)).size === rows.length, 'has a row twice')
      .optional(),
    qRange: qRange.optional(),
    density: density.prefault('delta'),
    bounds: byName(
      z.tuple([z.unknown(), z.unknown()], mustBe('a lower and an upper bound')),
      'bounds by name, such as {d1: [1 Å, 2 Å]}',
    ).default({}),
    starts: whole(1, MOST.starts).optional(),
    ...chainFields('stretch', ['stretch', 'differential-evolution', 'metropolis']),
    seed: whole(0).default(drawSeed),
  },
  'a job',
)
  .refine((job) => !job.data !== !job.simulate, 'give either data or simulate')
  .refine(
    (job) =>
      Boolean(job.alignment) ===
      (job.data?.patterns !== undefined || job.simulate?.errors.name === 'counting'),
    {
      path: ['alignment'],
      error: 'it is needed for data.patterns and for counting errors, and for nothing else',
    },
  );

export type CheckedJob = z.output<typeof diffractionSchema>;
