import { z } from 'zod';
import { InputError, spelledAs, unknownName } from '../../errors.js';
import { adiabaticState } from '../../models/adiabatic-state.js';
import { instantiate, type AnyBuiltIn, type Settings } from '../../models/built-in.js';
import { BONDS, diatomic, reducedMass } from '../../models/diatomic.js';
import { modelFromFormulas } from '../../models/formulas.js';
import { MODELS } from '../../models/library.js';
import type { Formulas, Model } from '../../models/model.js';
import { checked, converted, isRecord, mustBe, positive, section, whole } from '../keys/fields.js';
import { filePath } from '../keys/files.js';
import type { FormulaModel, NamedModel } from './types.js';
import { formulaModel } from './formulas.js';
import { readHessianModel } from './hessian.js';
import { keysOf, masses } from './built-in.js';
import { lvcSchema, readLvcModel, type LvcModel } from './lvc.js';
import { readTableModel, tableKeys } from './table.js';

export type ResolvedModel = NamedModel | Formulas | LvcModel;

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
  const typed = isRecord(value) ? value : { name: value };
  const given = { ...typed, name: spelledAs(typed.name, Object.keys(kinds)) };
  const keys = section({ name: z.string(), ...kindNamed(what, kinds, given.name).keys() }, `a ${what}`);
  return z.preprocess(() => given, keys);
}

const BOND_KINDS: Kinds = { ...kindsOf(BONDS), table: { keys: () => tableKeys, build: readTableModel } };

/** The models that are made from a file or from another model. */
export const COMPOSED: Readonly<Record<string, Kind & { description: string }>> = {
  table: {
    description: 'A spline through a table of one coordinate',
    keys: () => ({ ...tableKeys, mass: positive('mass') }),
    build: readTableModel,
  },
  hessian: {
    description: "A harmonic molecule, from a file in mudslide's format",
    keys: () => ({ file: filePath }),
    build: readHessianModel,
  },
  'adiabatic-state': {
    description: 'One adiabatic state of another model',
    keys: () => ({ model: modelSchema, state: whole(0).default(0) }),
    build: ({ model, state }: { model: ResolvedModel; state: number }) =>
      adiabaticState(buildModel(model), state),
  },
  diatomic: {
    description: `Two atoms in space, with a bond that is one of ${Object.keys(BOND_KINDS).join(', ')}`,
    keys: () => ({ bond: converted((value) => named('bond', BOND_KINDS, value)), masses: masses(2) }),
    build: ({ bond, masses }: { bond: NamedModel; masses: number[] }) =>
      diatomic(BOND_KINDS[bond.name].build({ ...bond, mass: reducedMass(masses) } as never), masses),
  },
};

const KINDS: Kinds = { ...kindsOf(MODELS), ...COMPOSED };

export const modelSchema: z.ZodType<ResolvedModel> = converted<ResolvedModel>((value) => {
  if (typeof value === 'string') return named('model', KINDS, value);
  if (!isRecord(value) || 'potential' in value) return formulaModel;
  if ('engine' in value || 'ani' in value)
    throw new InputError('this needs a model that is written as formulas, not an engine or a neural network');
  if ('name' in value) return named('model', KINDS, value);
  return 'file' in value ? lvcSchema : formulaModel;
});

export function buildModel(model: ResolvedModel): Model {
  if ('name' in model) return KINDS[model.name].build(model as never);
  return 'file' in model ? readLvcModel(model) : modelFromFormulas(model);
}

/** Checks a model's formulas now, and returns it in atomic units, ready to be a job's `model`. */
export function defineModel(model: FormulaModel): FormulaModel {
  const formulas = checked(formulaModel, model, ['model']);
  modelFromFormulas(formulas);
  return formulas;
}
