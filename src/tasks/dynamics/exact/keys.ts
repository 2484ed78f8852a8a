import { z } from 'zod';
import { converted, mustBe, positive, quantity, section, whole } from '../../../job/keys/fields.js';

const ends = z
  .tuple([quantity('length'), quantity('length')], mustBe('two ends, such as [-40, 40]'))
  .refine(([from, to]) => from < to, 'the lower end must be below the upper one');

/** The keys of `method: {name: exact}`. With one coordinate, its entry may stand for the list. */
export const exactOptions = {
  range: converted<[number, number][]>((value) =>
    Array.isArray(value) && Array.isArray(value[0]) ? z.array(ends) : ends.transform((one) => [one]),
  ).optional(),
  points: converted<number[]>((value) =>
    Array.isArray(value) ? z.array(whole(1)) : whole(1).transform((one) => [one]),
  ).optional(),
  absorber: section(
    { width: positive('length').optional(), strength: positive('energy').optional() },
    'a width, a strength or both',
  ).optional(),
};
