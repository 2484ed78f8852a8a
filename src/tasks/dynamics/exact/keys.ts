import { z } from 'zod';
import { converted, keysOf, mustBe, positive, quantity, section, whole } from '../../../job/keys/fields.js';

/** What a user may choose in place of the defaults. A list has an entry for each coordinate. */
export interface GridOptions {
  /** The ends of the grid, absorbers included. */
  range?: [from: number, to: number][];
  /** Powers of two. */
  points?: number[];
  /** `strength` is the imaginary potential at the end of the grid, in hartree. */
  absorber?: { width?: number; strength?: number };
}

export interface ExactOptions extends GridOptions {
  name: 'exact';
}

const ends = z
  .tuple([quantity('length'), quantity('length')], mustBe('two ends, such as [-40, 40]'))
  .refine(([from, to]) => from < to, 'the lower end must be below the upper one');

/** With one coordinate, its entry may stand for the list. */
export const exactKeys = keysOf('exact', {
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
});
