import { z } from 'zod';
import { isBuiltIn, nameOf, OBSERVABLES, type Observable } from '../dynamics/observables.js';
import { InputError } from '../errors.js';
import { isName } from '../expression/parse.js';
import { LIMITS } from '../limits.js';
import { choice, converted, formula, isRecord, list, mustBe, quantity, section, whole } from './fields.js';

/** Columns of the CSV files, and members that every object has. */
const TAKEN = ['scattering', 'time', 'method', 'started', 'finished', 'unfinished', 'failed'];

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
  { name: ownName, formula, histogram: histogram.optional() },
  'an observable',
);

const scattering = section(
  {
    name: z.literal('scattering'),
    coordinate: converted<string | number>((value) => (typeof value === 'string' ? value : whole(0))).default(
      0,
    ),
    by: choice('way to count', ['state', 'populations']).default('state'),
  },
  'an observable',
);

const builtIn = choice('observable', OBSERVABLES);

const observable = converted<Observable>((value) => {
  if (!isRecord(value)) return builtIn;
  if (value.name === 'scattering' && !('formula' in value)) return scattering;
  const isBare = Object.keys(value).length === 1 && 'name' in value;
  return isBare ? z.preprocess(() => value.name, builtIn) : formulaObservable;
});

export const observeSchema: z.ZodType<Observable[]> = list(observable, 'a list, such as [scattering]')
  .refine(({ length }) => length <= LIMITS.observables, mustBe(`a list of at most ${LIMITS.observables}`))
  .pipe(
    converted((given) => {
      const distinct = [...new Set(given as Observable[])];
      const names = distinct.map(nameOf);
      const repeated = names.find((name, k) => names.indexOf(name) < k);
      if (repeated) throw new InputError(`two observables have the name ${repeated}`);
      return distinct;
    }) as z.ZodType<Observable[], Observable[]>,
  );
