import { z } from 'zod';
import type { Cell } from '../../initial/cell.js';
import { flag, list, quantity, section } from './fields.js';

export const cellSchema: z.ZodType<Cell> = section(
  {
    vectors: list(list(quantity('length'), 'a vector'), 'a list of vectors, such as [[10, 0], [0, 10]]'),
    periodic: list(flag, 'true or false for each vector').optional(),
  },
  'a cell, such as {vectors: [[10]]}',
)
  .refine(
    ({ vectors }) => vectors.length <= 3 && vectors.every(({ length }) => length === vectors.length),
    'give one, two or three vectors, each with that many components',
  )
  .refine(
    ({ vectors, periodic = vectors }) => periodic.length === vectors.length,
    'periodic needs one value for each vector',
  )
  .transform(({ vectors, periodic }) => ({ vectors, periodic: periodic ?? vectors.map(() => true) }));
