import { z } from 'zod';
import type { Formulas } from '../../models/model.js';
import {
  converted,
  formulaOrNumber,
  isRecord,
  list,
  mapping,
  mustBe,
  oneOrMany,
  positive,
  quantity,
  section,
} from '../keys/fields.js';

function groups(item: z.ZodType<number>): z.ZodType<number[][]> {
  return list(list(item, 'a list with a value for each mode'), 'a list with an entry for each name');
}

const bath = section(
  {
    names: list(z.string(mustBe('a name')), 'a list of names, such as [Q]'),
    frequency: groups(positive('energy')),
    coupling: groups(quantity('pure number')),
  },
  'names, frequency and coupling',
).refine(
  ({ names, frequency, coupling }) =>
    [frequency, coupling].every(
      (rows) => rows.length === names.length && rows.every((row) => row.length === frequency[0].length),
    ),
  {
    message: 'frequency and coupling need one list for each name, all of one length',
    when: ({ issues }) => issues.length === 0,
  },
);

const formulaKeys = {
  coordinates: list(z.string(mustBe('a name')), 'a list of names, such as [x]'),
  mass: oneOrMany(positive('mass')),
  parameters: mapping(quantity(), 'names with values').default({}),
  definitions: mapping(formulaOrNumber, 'names with formulas').optional(),
  potential: list(
    list(formulaOrNumber, 'a row of the matrix, as a list'),
    'the diabatic matrix, as a list of rows',
  ),
  bath: bath.optional(),
};

export const formulaModel = converted<Formulas>((value) => {
  const isEmpty = (entry: unknown): boolean =>
    entry === undefined || (Array.isArray(entry) && entry.length === 0);
  const isBathAlone = isRecord(value) && 'bath' in value && isEmpty(value.coordinates) && isEmpty(value.mass);
  const none = z.array(z.never()).default([]);
  const what = 'the name of a model, such as tully1, or its formulas';
  return isBathAlone
    ? section({ ...formulaKeys, coordinates: none, mass: none }, what)
    : section(formulaKeys, what);
});
