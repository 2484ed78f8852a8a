// The keys of a job that say how to sample, for any task that does. They are described in docs/sampling.md.
import { z } from 'zod';
import { InputError } from '../../../errors.js';
import { byName, converted, isRecord, mustBe, section, whole } from '../../../job/keys/fields.js';
import { LIMITS } from '../../../limits.js';
import { aboveOne, numberThat } from '../samplers/keys.js';
import { samplerNamed, samplerNames, type SamplerName, type SamplerOptions } from '../samplers/table.js';

type Given<Options> = Options extends { name: SamplerName }
  ? Pick<Options, 'name'> & Partial<Options>
  : never;

/** The keys as a user gives them. */
export interface ChainJob {
  sampler?: SamplerName | Given<SamplerOptions>;
  tempering?: { replicas?: number; hottest: number };
  walkers?: number;
  warmup?: number;
  steps?: number | 'converged' | Partial<Convergence>;
  thin?: number | 'auto';
}

/** When a chain that has no set length is long enough. */
export interface Convergence {
  autocorrelationTimes: number;
  effectiveSamples: number;
  max: number;
}

export interface ChainOptions {
  sampler: SamplerOptions;
  tempering?: { replicas: number; hottest: number };
  walkers: number;
  warmup: number;
  steps: number | Convergence;
  thin: number | 'auto';
}

const MOST = { walkers: 2 ** 20, replicas: 64 };

const convergence = section(
  {
    autocorrelationTimes: numberThat((value) => value >= 50, '50 or more').default(100),
    effectiveSamples: whole(0).default(0),
    max: whole(1, LIMITS.steps).default(100_000),
  },
  'a rule for convergence',
);

const steps = converted<ChainOptions['steps']>((value) => {
  if (value === undefined || value === 'converged') return convergence.parse({});
  if (isRecord(value)) return convergence;
  if (Number.isNaN(Number(value)))
    throw new InputError(mustBe('a number of steps, or converged').error({ input: value }));
  return whole(1, LIMITS.steps);
});

/** To spread into a task's `section`. Together they parse to `ChainOptions`. */
export function chainFields(
  defaultSampler: SamplerName,
  allowed: readonly SamplerName[] = samplerNames(),
): { [Key in keyof Required<ChainOptions>]: z.ZodType<ChainOptions[Key]> } {
  const sampler = byName(
    'sampler',
    Object.fromEntries(allowed.map((name) => [name, samplerNamed(name).keys])),
  );
  return {
    sampler: sampler.prefault(defaultSampler),
    tempering: section(
      { replicas: whole(2, MOST.replicas).default(8), hottest: aboveOne },
      'a ladder, such as {replicas: 8, hottest: 100}',
    ).optional(),
    walkers: whole(1, MOST.walkers).default(256),
    warmup: whole(0, LIMITS.steps).default(1000),
    steps: steps.prefault('converged'),
    thin: converted<number | 'auto'>((value) => (value === 'auto' ? value : whole(1, LIMITS.steps))).default(
      'auto',
    ),
  };
}
