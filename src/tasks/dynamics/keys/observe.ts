import { z } from 'zod';
import { isBuiltIn, nameOf, OBSERVABLES, type Observable } from '../observables.js';
import { InputError } from '../../../errors.js';
import { isName } from '../../../expression/parse.js';
import { LIMITS } from '../../../limits.js';
import { GEOMETRY } from '../../../models/geometry.js';
import { repeatedIn } from '../../../text.js';
import {
  choice,
  converted,
  formula,
  isRecord,
  list,
  mustBe,
  positive,
  quantity,
  section,
  whole,
} from '../../../job/keys/fields.js';
import type { Quantity } from '../../../job/keys/types.js';

/** Columns of the CSV files, and members that every object has. */
const TAKEN = [
  'scattering',
  'quantumNumbers',
  'dissociation',
  'time',
  'method',
  'started',
  'finished',
  'unfinished',
  'failed',
];

const ownName = z
  .string(mustBe('a name for the result'))
  .refine(isName, mustBe('a name of letters, digits and _, with no digit first'))
  .refine(
    (name) => !isBuiltIn(name) && !TAKEN.includes(name) && !(name in Object.prototype),
    mustBe('a name that results do not use already'),
  );

const histogram = section(
  { from: quantity(), to: quantity(), bins: whole(1, LIMITS.bins).default(50) },
  'its range, such as {from: -10, to: 10, bins: 50}',
).refine(({ from, to }) => from < to, 'from must be below to');

const formulaObservable = section(
  { name: ownName, formula, where: formula.optional(), histogram: histogram.optional() },
  'an observable',
);

const scattering = section(
  {
    name: z.literal('scattering'),
    coordinate: converted<string | number>((value) =>
      typeof value === 'string' ? value : whole(0),
    ).optional(),
    by: choice('way to count', ['state', 'populations']).default('state'),
  },
  'an observable',
);

const quantumNumbers = section(
  { name: z.literal('quantumNumbers'), maxV: whole(0, 99).optional(), maxJ: whole(0, 199).optional() },
  'an observable',
);

const dissociation = section(
  { name: z.literal('dissociation'), bondLength: positive('length').optional() },
  'an observable',
);

const WITH_KEYS: Record<string, z.ZodType<Observable>> = { scattering, quantumNumbers, dissociation };

type Measure = keyof typeof GEOMETRY;

/** Such as `{ bond: [0, 1] }`. See docs/molecules.md. */
export type Measured = { [Key in Measure]: Record<Key, readonly number[]> }[Measure] & { name?: string };

export type GeometryObservable = Measured & {
  where?: string;
  histogram?: { from: Quantity; to: Quantity; bins?: number };
};

/** It is short for a formula. */
function geometry(measure: Measure): z.ZodType<Observable> {
  const wanted = mustBe(`${GEOMETRY[measure]} atoms, counted from 0`);
  const shared = { name: ownName.optional(), where: formula.optional(), histogram: histogram.optional() };
  const atoms = z.array(whole(0), wanted).length(GEOMETRY[measure], wanted);
  return section(
    { ...shared, ...({ [measure]: atoms } as { bond: typeof atoms }) },
    'an observable',
  ).transform(({ [measure as 'bond']: atoms, name, ...rest }) => {
    const centre =
      measure === 'dihedral' && rest.histogram ? [(rest.histogram.from + rest.histogram.to) / 2] : [];
    const text = `${measure}(${[...atoms, ...centre].join(', ')})`;
    return { name: name ?? [measure, ...atoms].join('_'), formula: text, ...rest };
  });
}

/** The schema of `value`, if it names a bond, an angle or a dihedral. */
export function geometrySchema(value: unknown): z.ZodType<Observable> | undefined {
  const measure = (Object.keys(GEOMETRY) as Measure[]).find((key) => isRecord(value) && key in value);
  return measure && geometry(measure);
}

const builtIn = choice('observable', OBSERVABLES);

const observable = converted<Observable>((value) => {
  if (!isRecord(value)) return builtIn;
  const measure = geometrySchema(value);
  if (measure) return measure;
  const keyed = Object.keys(WITH_KEYS).find((name) => name === value.name && !('formula' in value));
  if (keyed) return WITH_KEYS[keyed];
  const isBare = Object.keys(value).length === 1 && 'name' in value;
  return isBare ? z.preprocess(() => value.name, builtIn) : formulaObservable;
});

export const observeSchema: z.ZodType<Observable[]> = list(observable, 'a list, such as [scattering]')
  .refine(({ length }) => length <= LIMITS.observables, mustBe(`a list of at most ${LIMITS.observables}`))
  .pipe(
    converted((given) => {
      const distinct = [...new Set(given as Observable[])];
      const repeated = repeatedIn(distinct.map(nameOf));
      if (repeated) throw new InputError(`two observables have the name ${repeated}`);
      return distinct;
    }) as z.ZodType<Observable[], Observable[]>,
  );
