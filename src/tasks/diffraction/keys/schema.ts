import { z } from 'zod';
import { InputError } from '../../../errors.js';
import type { Lmk } from '../../../formats/coefficients.js';
import {
  byName,
  choice,
  converted,
  drawSeed,
  flag,
  keysOf,
  list,
  mapping,
  mustBe,
  positive,
  section,
  whole,
} from '../../../job/keys/fields.js';
import { filePath, orFile } from '../../../job/keys/files.js';
import { unitKey } from '../../../job/keys/unit-keys.js';
import { chainFields } from '../../sample/keys/chain.js';
import { samplerNames } from '../../sample/samplers/table.js';
import { harmonicOf } from '../data/measurement.js';
import { HIGHEST_ORDER } from '../fit/quadrature-order.js';
import { inTaskUnits, qRange, withUnit } from './quantities.js';
import { simulate } from './simulation.js';

const MOST_STARTS = 100_000;

/** The likelihood has no gradient. Those that suit a correlated posterior are named first. */
const SAMPLERS = [
  ...samplerNames((one) => !one.needsGradient && one.usesOtherWalkers),
  ...samplerNames((one) => !one.needsGradient && !one.usesOtherWalkers),
];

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
  (value) => inTaskUnits(value, 'mass') > 0.1,
  'is lighter than any atom. A bare number is in electron masses: write 14 u',
);

const molecule = orFile(
  section(
    {
      file: filePath,
      lengthUnit: unitKey('length'),
      masses: mapping(mass, 'a mass for each element, such as {N: 15 u}').optional(),
      apex: whole(0, 2).optional(),
      symmetric: flag.default(false),
      coordinates: mapping(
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
    electrons: withUnit('energy').refine(
      (value) => inTaskUnits(value, 'energy') >= 1000,
      mustBe('1 keV or more'),
    ),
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
        : positive(),
    ).default('marginalised'),
    normalisation: choice('normalisation', ['bigr', 'paper']).default('bigr'),
    qScale: positive().default(1),
    qUnit: unitKey('inverse length'),
    timeUnit: unitKey('time'),
    angleUnit: unitKey('angle'),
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

type DensityKeys = { name: 'delta' } | { name: 'normal'; widths?: string[]; order: number | 'auto' };

const density = byName<DensityKeys>('density', {
  delta: keysOf('delta', {}),
  normal: keysOf('normal', {
    widths: list(z.string(mustBe('a name')), 'a list of coordinates').optional(),
    order: converted<number | 'auto'>((value) =>
      value === 'auto' ? value : whole(2, HIGHEST_ORDER),
    ).default('auto'),
  }),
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
        timeUnit: unitKey('time'),
        probeDuration: withUnit('time')
          .refine((value) => inTaskUnits(value, 'time') >= 0, mustBe('0 or more'))
          .default(0),
      },
      'a group of keys, such as file and probeDuration',
    ).optional(),
    rows: list(row, 'a list of rows, such as [200, 202]')
      .refine((rows) => new Set(rows.map(String)).size === rows.length, 'has a row twice')
      .optional(),
    qRange: qRange.optional(),
    density: density.prefault('delta'),
    bounds: mapping(
      z.tuple([z.unknown(), z.unknown()], mustBe('a lower and an upper bound')),
      'bounds by name, such as {d1: [1 Å, 2 Å]}',
    ).default({}),
    starts: whole(1, MOST_STARTS).optional(),
    ...chainFields('stretch', SAMPLERS),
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
