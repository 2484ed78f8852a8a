import { z } from 'zod';
import { InputError } from '../../../errors.js';
import {
  choice,
  converted,
  formula,
  isRecord,
  list,
  mustBe,
  positive,
  section,
  whole,
} from '../../../job/keys/fields.js';
import { geometrySchema, histogram, observableName } from '../../../job/keys/observable.js';
import { LIMITS } from '../../../limits.js';
import { repeatedIn } from '../../../text.js';
import { nameOf, OBSERVABLES, type Observable } from '../observables.js';

const formulaObservable = section(
  { name: observableName, formula, where: formula.optional(), histogram: histogram.optional() },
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
