import { z } from 'zod';
import { InputError } from '../../../errors.js';
import { listedStart } from '../../../initial/configurations.js';
import { BASIS_KEYS, type GivenState } from '../../../initial/state.js';
import {
  choice,
  converted,
  flag,
  isRecord,
  keptTemperature,
  list,
  mapping,
  mustBe,
  nonNegative,
  oneOrMany,
  positive,
  quantity,
  section,
  whole,
} from '../../../job/keys/fields.js';
import { filePath } from '../../../job/keys/files.js';
import { softModeKeys } from '../../../job/keys/soft-modes.js';
import { unitKey } from '../../../job/keys/unit-keys.js';
import type { Initial } from '../kernel/start.js';

const weight = nonNegative('pure number');

const states = converted<number | number[]>((value) =>
  Array.isArray(value) ? list(weight, 'a weight for each state') : whole(0),
);

const STATE = 'a state with its basis, such as {adiabatic: 0} or {diabatic: [0.5, 0.5]}';

const statesOrListed = converted<number | number[] | 'listed'>((given) =>
  given === 'listed' ? given : states,
);

const stateSchema = converted<GivenState>((value) => {
  if (!isRecord(value)) throw new InputError(mustBe(STATE).error({ input: value }));
  return section(
    {
      adiabatic: statesOrListed.optional(),
      diabatic: states.optional(),
      mch: statesOrListed.optional(),
      diagonal: statesOrListed.optional(),
      active: choice('rule', ['drawn', 'largest']).optional(),
    },
    STATE,
  ).superRefine((state, context) => {
    const given = BASIS_KEYS.filter((key) => state[key] !== undefined);
    if (given.length === 0) context.addIssue('give one of adiabatic, diabatic, mch and diagonal');
    if (given.length > 1) context.addIssue(`give ${given[0]} or ${given[1]}, and not both`);
  }) as z.ZodType<GivenState>;
});

const approach = {
  energy: nonNegative('energy').default(0),
  angle: quantity('angle')
    .refine((value) => Math.abs(value) <= Math.PI, mustBe('at most π, or have a unit, as in 45 deg'))
    .default(0),
  azimuth: quantity('angle').default(0),
  height: quantity('length').default(10),
  normal: z
    .array(quantity('pure number'), mustBe('three numbers'))
    .refine(
      (vector) => vector.length === 3 && vector.some(Boolean),
      mustBe('three numbers that are not all 0'),
    )
    .default([0, 0, 1]),
};

const diatomic = section(
  {
    v: whole(0, 1000),
    J: whole(0, 1000).default(0),
    langer: flag.default(false),
    atoms: z
      .array(whole(0), mustBe('two atoms'))
      .refine((atoms) => atoms.length === 2 && atoms[0] !== atoms[1], mustBe('two different atoms'))
      .default([0, 1]),
    ...approach,
  },
  'a state, such as {v: 0, J: 0}',
);

const chain = section(
  {
    file: filePath,
    group: z.string(mustBe('a name')).optional(),
    discard: whole(0).optional(),
    temperature: keptTemperature.optional(),
  },
  'a group of keys, such as {file: chain.h5}',
);

/** Within each list, the keys say different things of the same coordinates. */
const EXCLUSIVE_KEYS = [
  ['width', 'wigner', 'boltzmann', 'chain', 'sample'],
  ['width', 'wigner', 'configurations'],
  ['position', 'configurations', 'chain', 'sample'],
  ['atom', 'diatomic'],
  // A sampler would let the beam's atoms settle on the slab.
  ['sample', 'atom', 'diatomic'],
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
        ...softModeKeys,
      },
      'a group of keys, such as {temperature: 0 K}',
    ).optional(),
    boltzmann: section(
      { temperature: keptTemperature, ...softModeKeys },
      'a group of keys, such as {temperature: 300 K}',
    ).optional(),
    configurations: section(
      {
        file: filePath,
        velocities: filePath.optional(),
        lengthUnit: unitKey('length'),
        velocityUnit: unitKey('velocity'),
      },
      'a group of keys, such as {file: starts.csv}',
    ).optional(),
    chain: chain.optional(),
    sample: mapping(z.unknown(), 'the keys of task: sample, such as {temperature: 300 K}').optional(),
    atom: section(
      { index: whole(0).default(0), ...approach },
      'a group of keys, such as {energy: 1 eV, angle: 45 deg}',
    ).optional(),
    diatomic: diatomic.optional(),
    state: stateSchema.optional(),
  },
  'a start, such as {position: -10, momentum: 20}',
)
  .superRefine((initial, context) => {
    const given = EXCLUSIVE_KEYS.map((keys) => keys.filter((key) => initial[key] !== undefined));
    const both = given.find(({ length }) => length > 1)?.slice(0, 2);
    if (both) context.addIssue(`give ${both.join(' or ')}, not both`);
  })
  .transform((initial): Initial => {
    const { state, configurations } = initial;
    return {
      ...initial,
      state: state ?? (configurations && listedStart(configurations.file)) ?? { adiabatic: 0 },
    };
  });
