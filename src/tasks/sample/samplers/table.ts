import type { z } from 'zod';
import { differentialEvolution } from './differential-evolution.js';
import { hmc } from './hmc.js';
import { metropolis } from './metropolis.js';
import type { Sampler, SamplerPlan } from './sampler.js';
import { stretch } from './stretch.js';

const SAMPLERS = {
  metropolis,
  hmc,
  stretch,
  'differential-evolution': differentialEvolution,
};

export type SamplerName = keyof typeof SAMPLERS;

export type SamplerOptions = z.output<(typeof SAMPLERS)[SamplerName]['keys']>;

type SummaryReader<One> = One extends { plan(...given: never[]): SamplerPlan<infer Summary> }
  ? (summary: Summary) => void
  : never;

/** The fields of every sampler's summary. Inferring a parameter's type turns their union into an intersection. */
export type SamplerSummary =
  SummaryReader<(typeof SAMPLERS)[SamplerName]> extends (summary: infer All) => void ? All : never;

type AnySampler = Sampler<SamplerOptions, SamplerSummary>;

export function samplerNamed(name: SamplerName): AnySampler {
  return SAMPLERS[name];
}

export function samplerNames(
  isWanted: (sampler: AnySampler) => boolean | undefined = () => true,
): SamplerName[] {
  return (Object.keys(SAMPLERS) as SamplerName[]).filter((name) => isWanted(samplerNamed(name)));
}
