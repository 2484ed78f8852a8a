import { z } from 'zod';
import { InputError, spelledAs, unknownName } from '../../errors.js';
import { adiabaticState } from '../../models/adiabatic-state.js';
import { instantiate, type AnyBuiltIn, type ModelSettings } from '../../models/built-in.js';
import { diatomic, reducedMass } from '../../models/diatomic.js';
import { BONDS } from '../../models/library/bonds.js';
import { modelFromFormulas } from '../../models/formulas.js';
import { MODELS } from '../../models/library/table.js';
import type { Formulas, Model } from '../../models/model.js';
import { checked, converted, isRecord, mustBe, positive, section, whole } from '../keys/fields.js';
import { filePath } from '../keys/files.js';
import type { FormulaModel, NamedModel } from './types.js';
import { formulaModel } from './formulas.js';
import { readHessianModel } from './hessian.js';
import { builtInKeys, masses } from './built-in.js';
import { lvcSchema, readLvcModel, type LvcModel } from './lvc.js';
import { isOperatorFile, readOperatorModel } from './operator.js';
import { readTableModel, tableKeys } from './table.js';

export type ResolvedModel = NamedModel | Formulas | LvcModel;

/** A model that a job gives by name. */
interface ModelType {
  keys(): Record<string, z.ZodType>;
  build(settings: never): Model;
}

type ModelTypes = Readonly<Record<string, ModelType>>;

function builtInTypes(entries: Readonly<Record<string, AnyBuiltIn>>): ModelTypes {
  const kind = (entry: AnyBuiltIn): ModelType => ({
    keys: () => builtInKeys(entry),
    build: (settings: ModelSettings) => instantiate(entry, settings),
  });
  return Object.fromEntries(Object.entries(entries).map(([name, entry]) => [name, kind(entry)]));
}

function typeNamed(what: string, kinds: ModelTypes, name: unknown): ModelType {
  if (typeof name !== 'string')
    throw new InputError(`name ${mustBe(`the name of a ${what}`).error({ input: name })}`);
  if (!Object.hasOwn(kinds, name)) throw new InputError(unknownName(what, name, Object.keys(kinds)));
  return kinds[name];
}

/** The schema for `value`, which is a name, or a name with keys. */
function namedSchema(what: string, kinds: ModelTypes, value: unknown): z.ZodType<NamedModel> {
  const typed = isRecord(value) ? value : { name: value };
  const given = { ...typed, name: spelledAs(typed.name, Object.keys(kinds)) };
  const keys = section({ name: z.string(), ...typeNamed(what, kinds, given.name).keys() }, `a ${what}`);
  return z.preprocess(() => given, keys);
}

const BOND_TYPES: ModelTypes = {
  ...builtInTypes(BONDS),
  table: { keys: () => tableKeys, build: readTableModel },
};

/** The models that are made from a file or from another model. */
export const COMPOSED_MODELS: Readonly<Record<string, ModelType & { description: string }>> = {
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
    description: `Two atoms in space, with a bond that is one of ${Object.keys(BOND_TYPES).join(', ')}`,
    keys: () => ({ bond: converted((value) => namedSchema('bond', BOND_TYPES, value)), masses: masses(2) }),
    build: ({ bond, masses }: { bond: NamedModel; masses: number[] }) =>
      diatomic(BOND_TYPES[bond.name].build({ ...bond, mass: reducedMass(masses) } as never), masses),
  },
};

const MODEL_TYPES: ModelTypes = { ...builtInTypes(MODELS), ...COMPOSED_MODELS };

export const modelSchema: z.ZodType<ResolvedModel> = converted<ResolvedModel>((value) => {
  if (typeof value === 'string') return namedSchema('model', MODEL_TYPES, value);
  if (!isRecord(value) || 'potential' in value) return formulaModel;
  if ('engine' in value || 'ani' in value)
    throw new InputError('this needs a model that is written as formulas, not an engine or a neural network');
  if ('name' in value) return namedSchema('model', MODEL_TYPES, value);
  return 'file' in value ? lvcSchema : formulaModel;
});

export function buildModel(model: ResolvedModel): Model {
  if ('name' in model) return MODEL_TYPES[model.name].build(model as never);
  if (!('file' in model)) return modelFromFormulas(model);
  return isOperatorFile(model.file) ? readOperatorModel(model.file) : readLvcModel(model);
}

/** Checks a model's formulas now, and returns it in atomic units, ready to be a job's `model`. */
export function defineModel(model: FormulaModel): FormulaModel {
  const formulas = checked(formulaModel, model, ['model']);
  modelFromFormulas(formulas);
  return formulas;
}
