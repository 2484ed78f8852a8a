import { z } from 'zod';
import { InputError, unknownName } from '../errors.js';
import { instantiate, type AnyBuiltIn, type Settings } from '../models/built-in.js';
import { BONDS, diatomic, reducedMass } from '../models/diatomic.js';
import { modelFromFormulas } from '../models/formulas.js';
import { MODELS } from '../models/library.js';
import type { Formulas, Model } from '../models/model.js';
import {
  checked,
  converted,
  isRecord,
  list,
  mustBe,
  oneOrMany,
  positive,
  quantity,
  section,
} from './fields.js';
import type { FormulaModel, NamedModel } from './job.js';
import { keysOf, masses } from './model-keys.js';

export type ResolvedModel = NamedModel | Formulas;

/** A model that a job gives by name. */
interface Kind {
  keys(): Record<string, z.ZodType>;
  build(settings: never): Model;
}

type Kinds = Readonly<Record<string, Kind>>;

function kindsOf(entries: Readonly<Record<string, AnyBuiltIn>>): Kinds {
  const kind = (entry: AnyBuiltIn): Kind => ({
    keys: () => keysOf(entry),
    build: (settings: Settings) => instantiate(entry, settings),
  });
  return Object.fromEntries(Object.entries(entries).map(([name, entry]) => [name, kind(entry)]));
}

function kindNamed(what: string, kinds: Kinds, name: unknown): Kind {
  if (typeof name !== 'string')
    throw new InputError(`name ${mustBe(`the name of a ${what}`).error({ input: name })}`);
  if (!Object.hasOwn(kinds, name)) throw new InputError(unknownName(what, name, Object.keys(kinds)));
  return kinds[name];
}

/** The schema for `value`, which is a name, or a name with keys. */
function named(what: string, kinds: Kinds, value: unknown): z.ZodType<NamedModel> {
  const given = isRecord(value) ? value : { name: value };
  const keys = section({ name: z.string(), ...kindNamed(what, kinds, given.name).keys() }, `a ${what}`);
  return z.preprocess(() => given, keys);
}

const BOND_KINDS: Kinds = kindsOf(BONDS);

const KINDS: Kinds = {
  ...kindsOf(MODELS),
  diatomic: {
    keys: () => ({ bond: converted((value) => named('bond', BOND_KINDS, value)), masses: masses(2) }),
    build: ({ bond, masses }: { bond: NamedModel; masses: number[] }) =>
      diatomic(BOND_KINDS[bond.name].build({ ...bond, mass: reducedMass(masses) } as never), masses),
  },
};

const formula = z.union(
  [z.string(), z.number()],
  mustBe('a number or a formula (in quotes, if it has a colon)'),
);

const formulaModel: z.ZodType<Formulas> = section(
  {
    coordinates: list(z.string(mustBe('a name')), 'a list of names, such as [x]'),
    mass: oneOrMany(positive('mass')),
    parameters: z.record(z.string(), quantity(), mustBe('names with values')).default({}),
    definitions: z.record(z.string(), formula, mustBe('names with formulas')).optional(),
    potential: list(
      list(formula, 'a row of the matrix, as a list'),
      'the diabatic matrix, as a list of rows',
    ),
  },
  'the name of a model, such as tully1, or its formulas',
);

export const modelSchema = converted<ResolvedModel>((value) =>
  typeof value === 'string' || (isRecord(value) && 'name' in value && !('potential' in value))
    ? named('model', KINDS, value)
    : formulaModel,
);

export function buildModel(model: ResolvedModel): Model {
  return 'name' in model ? KINDS[model.name].build(model as never) : modelFromFormulas(model);
}

/** Checks a model's formulas now, and returns it in atomic units, ready to be a job's `model`. */
export function defineModel(model: FormulaModel): FormulaModel {
  const formulas = checked(formulaModel, model, ['model']);
  modelFromFormulas(formulas);
  return formulas;
}
