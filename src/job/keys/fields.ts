// Building blocks of the job schema, each with an error message that says what is wanted.
import { z } from 'zod';
import { InputError, spelledAs, unknownName } from '../../errors.js';
import type { Temperature } from '../../initial/thermal.js';
import { parseQuantity, type Dimension } from './units.js';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return value.length > 0 ? `a list of ${value.length}` : 'an empty list';
  if (isRecord(value)) return 'a group of keys';
  if (value === null) return 'empty';
  return typeof value === 'number'
    ? String(value)
    : typeof value === 'bigint'
      ? `${value}n`
      : JSON.stringify(value);
}

/** Zod's option for the message of a value that is not `what`. */
export function mustBe(what: string): { error: (issue: { input?: unknown }) => string } {
  return {
    error: ({ input }) =>
      input === undefined ? `missing: give ${what}` : `must be ${what}, not ${shown(input)}`,
  };
}

/** A group of keys, in which any other key is an error. */
export function section<Shape extends z.ZodRawShape>(
  shape: Shape,
  what: string,
): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? unknownName('key', issue.keys[0], Object.keys(shape))
        : mustBe(what).error(issue),
  });
}

export function choice<const Name extends string>(kind: string, names: readonly Name[]): z.ZodType<Name> {
  const wanted = mustBe(`one of ${names.join(', ')}`);
  const exact = z.enum(names, {
    error: (issue) =>
      typeof issue.input === 'string' ? unknownName(kind, issue.input, names) : wanted.error(issue),
  });
  return z.preprocess((name) => spelledAs(name, names), exact);
}

export function list<T>(item: z.ZodType<T>, what: string): z.ZodType<T[]> {
  return z.array(item, mustBe(what)).min(1, mustBe(what));
}

/** Values under names of the user's choice. */
export function mapping<T>(item: z.ZodType<T>, what: string): z.ZodType<Record<string, T>> {
  return z.record(z.string(), item, mustBe(what));
}

export function whole(least: number, most = Number.MAX_SAFE_INTEGER): z.ZodType<number> {
  return converted((input) => {
    const value = typeof input === 'string' && /^\s*\d+\s*$/.test(input) ? Number(input) : input;
    if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
    const range =
      most === Number.MAX_SAFE_INTEGER && !(Number(value) > most)
        ? `of ${least} or more`
        : `from ${least} to ${most}`;
    throw new InputError(mustBe(`a whole number ${range}`).error({ input }));
  });
}

/** Runs `convert`, which may raise an input error or be a schema's own check, as part of a schema. */
export function converted<T>(convert: (value: unknown) => T | z.ZodType<T>): z.ZodType<T> {
  return z.unknown().transform((input, context): T => {
    try {
      const outcome = convert(input);
      if (!(outcome instanceof z.ZodType)) return outcome;
      const { data, error } = outcome.safeParse(input);
      if (!error) return data;
      for (const issue of error.issues) context.issues.push({ ...issue, input } as z.core.$ZodRawIssue);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.issues.push({ code: 'custom', message: error.message, input });
    }
    return z.NEVER;
  });
}

/** A finite number in atomic units. */
export function quantity(dimension?: Dimension): z.ZodType<number> {
  return converted((input) => {
    const value = typeof input === 'string' ? parseQuantity(input, dimension) : input;
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw new InputError(mustBe(dimension ? `a number (${dimension})` : 'a number').error({ input }));
  });
}

export function positive(dimension?: Dimension): z.ZodType<number> {
  return quantity(dimension).refine((value) => value > 0, mustBe('positive'));
}

export function nonNegative(dimension: Dimension): z.ZodType<number> {
  return quantity(dimension).refine((value) => value >= 0, mustBe('0 or more'));
}

/** A lower and an upper bound, with null for none. */
export function interval(example: string, dimension?: Dimension): z.ZodType<[number | null, number | null]> {
  const bound = converted<number | null>((value) =>
    value === null || value === Infinity || value === -Infinity ? null : quantity(dimension),
  );
  return z
    .tuple([bound, bound], mustBe(`two bounds, such as ${example}`))
    .refine(
      ([lower, upper]) => (lower ?? -Infinity) < (upper ?? Infinity),
      'the lower bound must be below the upper one',
    );
}

/** kT in hartree. It needs a unit, since a bare 300 could be kelvin or hartree. */
export const temperature: z.ZodType<number> = converted((input) => {
  if (typeof input === 'string' && Number.isNaN(Number(input))) return nonNegative('temperature');
  throw new InputError(mustBe('a temperature with its unit, such as 300 K or 0.2 hartree').error({ input }));
});

/** A temperature as a resolved job has it, so that the job runs again. */
export function writtenTemperature(thermalEnergy: number): Temperature {
  return `${thermalEnergy} hartree`;
}

export const keptTemperature: z.ZodType<Temperature> = temperature.transform(writtenTemperature);

/** It stays a number if it was typed as one. */
export const formulaOrNumber: z.ZodType<string | number> = z.union(
  [z.string(), z.number()],
  mustBe('a number or a formula (in quotes, if it has a comma or a colon)'),
);

export const formula: z.ZodType<string> = formulaOrNumber.transform(String);

export const flag = z.boolean(mustBe('true or false'));

/** One of several groups of keys, by the name that it has. The name alone is short for `{name}`. */
export function byName<T>(kind: string, schemas: Record<string, z.ZodType<T>>): z.ZodType<T> {
  const names = choice(kind, Object.keys(schemas));
  return converted<T>((value) => {
    const given = isRecord(value) ? value : { name: value };
    const { data, error } = names.safeParse(given.name);
    if (error) throw new InputError(error.issues[0].message);
    return z.preprocess(() => ({ ...given, name: data }), schemas[data]);
  });
}

/** One of the groups that `byName` chooses from. */
export function keysOf<const Name extends string, Shape extends z.ZodRawShape>(
  name: Name,
  shape: Shape,
): z.ZodObject<Shape & { name: z.ZodLiteral<Name> }, z.core.$strict> {
  return section({ name: z.literal(name), ...shape }, `the keys of ${name}`);
}

/** Picks by the form of the value. A union would report the faults of both forms. */
export function oneOrMany<T>(item: z.ZodType<T>): z.ZodType<T | T[]> {
  return converted<T | T[]>((value) => (Array.isArray(value) ? list(item, 'a list of numbers') : item));
}

/** Parses `value`, or raises its most telling fault. */
export function checked<T>(schema: z.ZodType<T>, value: unknown, root: string[] = []): T {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  // A misspelt key also leaves a key missing, and the misspelling is the cause.
  const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
  const path = [...root, ...issue.path].map((key) =>
    typeof key === 'number' ? `[${key}]` : `.${String(key)}`,
  );
  throw new InputError(`${path.join('').slice(1) || 'job'}: ${issue.message}`);
}

export function drawSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0];
}
