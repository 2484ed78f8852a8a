// Keys that give the unit of a file's bare numbers.
import type { z } from 'zod';
import { InputError } from '../../errors.js';
import type { Unit } from '../../formats/stated-units.js';
import { converted, mustBe } from './fields.js';
import { parseQuantity, type Dimension } from './units.js';

/** A unit of `dimension`, or of `other`. */
export function unitKey(dimension: Dimension, other?: Dimension): z.ZodType<string | undefined> {
  return converted((unit) => {
    if (typeof unit !== 'string' || unit.trim() === '')
      throw new InputError(mustBe(`a unit of ${dimension}`).error({ input: unit }));
    try {
      parseQuantity(`1 ${unit}`, other ?? dimension);
    } catch {
      parseQuantity(`1 ${unit}`, dimension);
    }
    return unit;
  }).optional();
}

export function givenUnit(name: string | undefined): Unit | undefined {
  return name === undefined ? undefined : { name, size: parseQuantity(`1 ${name}`) };
}
