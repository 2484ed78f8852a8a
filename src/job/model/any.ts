// The key `model` where it may also be one that is evaluated: a program, an object or a neural network.
import type { z } from 'zod';
import type { Provider } from '../../engines/provider.js';
import type { Cell } from '../../initial/cell.js';
import type { Model } from '../../models/model.js';
import { converted, isRecord } from '../keys/fields.js';
import { aniSchema, buildAni, type ResolvedAni } from './ani/keys.js';
import { buildEngineModel, engineModel, type ResolvedEngineModel } from './engine/keys.js';
import { buildModel, modelSchema, type ResolvedModel } from './named.js';

interface ProviderType {
  schema: z.ZodType<ProvidedModel>;
  build(model: never, cell?: Cell): Provider;
}

export type ProvidedModel = ResolvedEngineModel | ResolvedAni;

export type AnyModel = ResolvedModel | ProvidedModel;

/** Each by the key that tells it from the others. */
const PROVIDER_TYPES: Record<string, ProviderType> = {
  engine: { schema: engineModel, build: buildEngineModel },
  ani: { schema: aniSchema, build: buildAni },
};

function providerType(model: unknown): ProviderType | undefined {
  return Object.entries(PROVIDER_TYPES).find(([key]) => isRecord(model) && key in model)?.[1];
}

export const anyModelSchema: z.ZodType<AnyModel> = converted<AnyModel>(
  (value) => providerType(value)?.schema ?? modelSchema,
);

/** `cell` is the job's own. */
export function buildAnyModel(model: AnyModel, cell?: Cell): Model | Provider {
  return providerType(model)?.build(model as never, cell) ?? buildModel(model as ResolvedModel);
}
