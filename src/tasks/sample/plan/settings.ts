import { count, real, type Field } from '../../../ensemble/fields.js';
import { reciprocalVectors } from '../../../initial/cell.js';
import { times } from '../../../numerics/numbers.js';
import type { SamplerPlan } from '../samplers/sampler.js';
import type { ChainRequest } from './request.js';
import type { ChainSettings, KernelShape } from '../../../models/sampling/kernel.js';
import type { Space } from './space.js';

/** Stands for a missing bound, since a shader has no infinity. */
export const LARGEST_BOUND = 1e30;

/** Those that a shader reads. The first are the fastest to read. */
export function settingFields(sampler: SamplerPlan, shape: KernelShape): Field[] {
  const { parameters, beads, replicas, axes } = shape;
  return [
    real('temperingPower', replicas),
    count('burst'),
    ...sampler.settingFields,
    ...(sampler.steps ? [real('stepSize', replicas * beads * parameters)] : []),
    real('lowerBound', parameters),
    real('upperBound', parameters),
    ...(shape.circular ? [real('period', parameters)] : []),
    ...(beads > 1 ? [real('stiffness', beads * parameters)] : []),
    ...(shape.periodic ? [real('cellVector', axes ** 2), real('reciprocalVector', axes ** 2)] : []),
  ];
}

export function settingsOf(
  { density, options }: ChainRequest,
  space: Space,
  sampler: SamplerPlan,
): ChainSettings {
  const { replicas, hottest } = options.tempering ?? { replicas: 1, hottest: 1 };
  const { names, stiffness, cell } = space;
  return {
    ...density.settings,
    ...sampler.settings,
    lowerBound: density.lower.map((bound) => Math.max(bound, -LARGEST_BOUND)),
    upperBound: density.upper.map((bound) => Math.min(bound, LARGEST_BOUND)),
    period: density.period ?? [],
    stiffness,
    temperingPower: times(replicas, (rung) => (rung === 0 ? 1 : hottest ** (-rung / (replicas - 1)))),
    burst: 1,
    stepSize: [],
    cellVector: cell?.vectors.flat() ?? [],
    reciprocalVector: cell ? reciprocalVectors(cell, names.length).flat() : [],
  };
}
