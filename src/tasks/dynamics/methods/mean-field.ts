import { splitPart } from './hopping.js';
import type { Method, MethodContext } from './method.js';

export interface MeanFieldOptions {
  name: 'ehrenfest' | 'spin-mapping';
}

export function ehrenfest(_: MeanFieldOptions, { system }: MethodContext): Method {
  return {
    parts: [splitPart(system), { files: ['mean-field', 'ehrenfest'] }],
    abilities: ['amplitudePopulations', 'field'],
    hasAmplitudes: true,
    isRandom: false,
  };
}

export function spinMapping(_: MeanFieldOptions, { system }: MethodContext): Method {
  // 1 + F γ, with γ = (√(F + 1) − 1) / F.
  const mappingScale = Math.sqrt(system.states + 1);
  return {
    parts: [splitPart(system), { files: ['mean-field', 'mapping', 'spin-mapping'], reals: { mappingScale } }],
    abilities: ['field'],
    hasAmplitudes: true,
    isRandom: true,
  };
}
