import { InputError, unknownName } from '../errors.js';
import type { BuiltInModel } from './model.js';
import { superexchange } from './superexchange.js';
import { tully1, tully2, tully3 } from './tully.js';

export const MODELS: Readonly<Record<string, BuiltInModel>> = { tully1, tully2, tully3, superexchange };

export function builtInModel(name: string): BuiltInModel {
  if (!Object.hasOwn(MODELS, name)) throw new InputError(unknownName('model', name, Object.keys(MODELS)));
  return MODELS[name];
}
