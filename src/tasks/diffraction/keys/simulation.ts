// The keys under `simulate`.
import { z } from 'zod';
import {
  byName,
  flag,
  isRecord,
  keysOf,
  mapping,
  positive,
  section,
  whole,
} from '../../../job/keys/fields.js';
import type { ErrorKeys, Grid } from '../job.js';
import { inTaskUnits, qRange, withUnit } from './quantities.js';

const MOST_POINTS = 2000;

function grid(kind: 'inverse length' | 'time', defaults: Partial<Grid> = {}): z.ZodType<Grid> {
  const keys = section(
    { from: withUnit(kind), to: withUnit(kind), points: whole(2, MOST_POINTS) },
    'from, to and points',
  );
  return z.preprocess(
    (value) => (isRecord(value) ? { ...defaults, ...value } : value),
    keys.refine(
      ({ from, to }) => inTaskUnits(from, kind) < inTaskUnits(to, kind),
      '"to" must be above "from"',
    ),
  );
}

export const simulate = section(
  {
    truth: mapping(z.unknown(), 'values by name, such as {d1: 1.35 Å}').default({}),
    q: grid('inverse length', { from: '0.5 Å^-1', to: '10 Å^-1', points: 112 })
      .refine(({ from }) => inTaskUnits(from, 'inverse length') >= 0, 'q must be 0 or more')
      .prefault({}),
    errors: byName<ErrorKeys>('error model', {
      constant: keysOf('constant', { sigma: positive() }),
      background: keysOf('background', { signalToNoise: positive() }),
      counting: keysOf('counting', {
        signalToNoise: positive(),
        qRange: qRange.prefault(['0.5 Å^-1', '4 Å^-1']),
        times: grid('time'),
      }),
    }),
    noise: flag.default(false),
  },
  'a group of keys, such as truth and errors',
);
