import { z } from 'zod';
import type { Initial } from '../dynamics/start.js';
import { InputError } from '../errors.js';
import type { ElectronicStart } from '../initial/state.js';
import {
  converted,
  isRecord,
  keptTemperature,
  list,
  mustBe,
  oneOrMany,
  positive,
  quantity,
  section,
  whole,
} from './fields.js';
import { filePath } from './files.js';

const weight = quantity('pure number').refine((value) => value >= 0, mustBe('0 or more'));

const states = converted<number | number[]>((value) =>
  Array.isArray(value) ? list(weight, 'a weight for each state') : whole(0),
);

const STATE = 'a state with its basis, such as {adiabatic: 0} or {diabatic: [0.5, 0.5]}';

export const stateSchema = converted<ElectronicStart>((value) => {
  if (!isRecord(value)) throw new InputError(mustBe(STATE).error({ input: value }));
  return section({ adiabatic: states.optional(), diabatic: states.optional() }, STATE).refine(
    ({ adiabatic, diabatic }) => (adiabatic === undefined) !== (diabatic === undefined),
    'give adiabatic or diabatic, and not both',
  ) as z.ZodType<ElectronicStart>;
});

/** Keys that say different things of the same coordinates. */
const RIVALS = [
  ['width', 'wigner'],
  ['width', 'boltzmann'],
  ['wigner', 'boltzmann'],
  ['configurations', 'position'],
  ['configurations', 'width'],
  ['configurations', 'wigner'],
] as const;

export const initialSchema: z.ZodType<Initial> = section(
  {
    position: oneOrMany(quantity('length')).optional(),
    momentum: oneOrMany(quantity('momentum')).default(0),
    width: oneOrMany(positive('length')).optional(),
    wigner: section(
      {
        temperature: keptTemperature.default('0 hartree'),
        frequency: oneOrMany(positive('energy')).optional(),
      },
      'a group of keys, such as {temperature: 0 K}',
    ).optional(),
    boltzmann: section(
      { temperature: keptTemperature },
      'a group of keys, such as {temperature: 300 K}',
    ).optional(),
    configurations: section({ file: filePath }, 'a group of keys, such as {file: starts.csv}').optional(),
    state: stateSchema.default({ adiabatic: 0 }),
  },
  'a start, such as {position: -10, momentum: 20}',
).superRefine((initial, context) => {
  const both = RIVALS.find((keys) => keys.every((key) => initial[key] !== undefined));
  if (both) context.addIssue(`give ${both.join(' or ')}, not both`);
});
