// The keys of a built-in model as a schema.
import { z } from 'zod';
import { OPTIONAL, REQUIRED, type AnyBuiltIn, type Option, type Parameter } from '../../models/built-in.js';
import { choice, converted, mustBe, positive, quantity, whole } from '../keys/fields.js';

function parameter([value, dimension, range]: Parameter): z.ZodType {
  const schema = range ? positive(dimension) : quantity(dimension);
  return value === REQUIRED ? schema : value === OPTIONAL ? schema.optional() : schema.prefault(value);
}

function option(key: string, spec: Option): z.ZodType {
  return 'names' in spec
    ? choice(key, spec.names).default(spec.value)
    : whole(spec.least, spec.most).default(spec.value);
}

export function masses(count: number): z.ZodType<number[]> {
  const wanted = mustBe(`a list of ${count} masses`);
  return z.array(positive('mass'), wanted).length(count, wanted);
}

/** Where a model has a mass for each coordinate, one value stands for all. */
function massKey(mass: number | number[]): z.ZodType {
  if (!Array.isArray(mass)) return positive('mass').default(mass);
  const forAll = positive('mass').transform((value) => mass.map(() => value));
  return converted((value) => (Array.isArray(value) ? masses(mass.length) : forAll)).default(mass);
}

export function builtInKeys({ mass, options = {}, parameters }: AnyBuiltIn): Record<string, z.ZodType> {
  return {
    ...(mass !== undefined && { mass: massKey(mass) }),
    ...Object.fromEntries(Object.entries(options).map(([key, spec]) => [key, option(key, spec)])),
    ...Object.fromEntries(Object.entries(parameters).map(([key, spec]) => [key, parameter(spec)])),
  };
}
