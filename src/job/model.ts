import { z } from 'zod';
import { InputError } from '../errors.js';
import { modelFromFormulas } from '../models/formulas.js';
import { builtInModel, MODELS } from '../models/library.js';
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
import type { FormulaModel } from './job.js';

interface ResolvedBuiltIn {
  name: string;
  mass: number;
  [parameter: string]: number | string;
}

export type ResolvedModel = ResolvedBuiltIn | Formulas;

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
  `the name of a model (${Object.keys(MODELS).join(', ')}), or its formulas`,
);

function builtIn(name: unknown): z.ZodType<ResolvedBuiltIn> {
  if (typeof name !== 'string')
    throw new InputError(`name ${mustBe('the name of a model').error({ input: name })}`);
  const { parameters, mass } = builtInModel(name);
  const settable = Object.entries(parameters).map(([key, [value, dimension]]) => [
    key,
    quantity(dimension).default(value),
  ]);
  const shape = { name: z.string(), mass: positive('mass').default(mass as number) };
  return section({ ...shape, ...(Object.fromEntries(settable) as object) }, 'a model');
}

export const modelSchema = converted<ResolvedModel>((value) =>
  isRecord(value) && 'name' in value && !('potential' in value) ? builtIn(value.name) : formulaModel,
);

export function buildModel(model: ResolvedModel): Model {
  if (!('name' in model)) return modelFromFormulas(model);
  const { name, mass, ...parameters } = model;
  return modelFromFormulas({ ...builtInModel(name), mass, parameters: parameters as Record<string, number> });
}

/** Checks a model's formulas now, and returns it in atomic units, ready to be a job's `model`. */
export function defineModel(model: FormulaModel): FormulaModel {
  const formulas = checked(formulaModel, model, ['model']);
  modelFromFormulas(formulas);
  return formulas;
}
