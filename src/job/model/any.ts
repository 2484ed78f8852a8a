// The key `model` where it may also be one that is evaluated: a program, an object or a neural network.
import type { z } from 'zod';
import type { Provider } from '../../engines/provider.js';
import type { Model } from '../../models/model.js';
import { converted, isRecord } from '../keys/fields.js';
import { aniSchema, buildAni, type ResolvedAni } from './ani.js';
import { buildEngineModel, engineModel, type ResolvedEngineModel } from './engine.js';
import { buildModel, modelSchema, type ResolvedModel } from './named.js';

interface Kind {
  schema: z.ZodType<ProvidedModel>;
  build(model: never): Provider;
}

export type ProvidedModel = ResolvedEngineModel | ResolvedAni;

export type AnyModel = ResolvedModel | ProvidedModel;

/** Each by the key that tells it from the others. */
const KINDS: Record<string, Kind> = {
  engine: { schema: engineModel, build: buildEngineModel },
  ani: { schema: aniSchema, build: buildAni },
};

function kindOf(model: unknown): Kind | undefined {
  return Object.entries(KINDS).find(([key]) => isRecord(model) && key in model)?.[1];
}

export const anyModelSchema: z.ZodType<AnyModel> = converted<AnyModel>(
  (value) => kindOf(value)?.schema ?? modelSchema,
);

export function buildAnyModel(model: AnyModel): Model | Provider {
  return kindOf(model)?.build(model as never) ?? buildModel(model as ResolvedModel);
}
