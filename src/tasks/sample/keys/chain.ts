// The keys of a job that say how to sample, for any task that does.
import { z } from 'zod';
import { InputError } from '../../../errors.js';
import {
  byName,
  choice,
  converted,
  flag,
  isRecord,
  mustBe,
  nonNegative,
  positive,
  quantity,
  section,
  whole,
} from '../../../job/keys/fields.js';
import { LIMITS } from '../../../limits.js';
import type { ChainOptions, Convergence, SamplerName, SamplerOptions } from '../options.js';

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

const SAMPLERS = ['metropolis', 'hmc', 'stretch', 'differential-evolution'] as const;

const MOST = { walkers: 2 ** 20, replicas: 64, leapfrogSteps: 1000 };

const USUAL_ACCEPTANCE = { metropolis: 0.35, hmc: 0.8 };

function number(holds: (value: number) => boolean, what: string): z.ZodType<number> {
  return quantity().refine(holds, mustBe(what));
}

const ratio = number((value) => value > 0 && value <= 1, 'above 0 and at most 1');
const rate = number((value) => value > 0 && value < 1, 'between 0 and 1');
const aboveOne = number((value) => value > 1, 'above 1');
const length = nonNegative('length');
const tune = flag.optional();

/** A step size that the user chose is kept, unless tuning is asked for. */
function withTuning<Options extends { stepSize?: unknown; tune?: boolean }>(
  options: Options,
): Options & { tune: boolean } {
  return { ...options, tune: options.tune ?? options.stepSize === undefined };
}

const OPTIONS: Record<SamplerName, z.ZodType<SamplerOptions>> = {
  metropolis: section(
    {
      name: z.literal('metropolis'),
      moves: choice('kind of move', ['gaussian', 'single-atom']).default('gaussian'),
      stepSize: converted<number | Record<string, number>>((value) =>
        isRecord(value) ? z.record(z.string(), length) : length,
      ).optional(),
      movementRatio: ratio.optional(),
      internalRatio: ratio.optional(),
      tune,
      targetAcceptance: rate.default(USUAL_ACCEPTANCE.metropolis),
    },
    'a sampler',
  )
    .refine(
      ({ moves, movementRatio }) => moves === 'gaussian' || movementRatio === undefined,
      'movementRatio needs gaussian moves',
    )
    .transform(withTuning),
  hmc: section(
    {
      name: z.literal('hmc'),
      stepSize: positive().optional(),
      leapfrogSteps: whole(1, MOST.leapfrogSteps).default(10),
      jitter: number((value) => value >= 0 && value <= 1, 'from 0 to 1').default(0.5),
      tune,
      targetAcceptance: rate.default(USUAL_ACCEPTANCE.hmc),
    },
    'a sampler',
  ).transform(withTuning),
  stretch: section({ name: z.literal('stretch'), scale: aboveOne.default(2) }, 'a sampler'),
  'differential-evolution': section(
    { name: z.literal('differential-evolution'), gamma: positive().optional() },
    'a sampler',
  ),
};

/** A resolved job has the default, so only another value was meant to do something. */
export function idleTuning({ sampler, warmup }: ChainOptions): string[] {
  if (!('tune' in sampler) || sampler.targetAcceptance === USUAL_ACCEPTANCE[sampler.name]) return [];
  if (sampler.tune && warmup > 0) return [];
  return [
    'sampler.targetAcceptance does nothing without tuning, which needs a warm-up and, beside stepSize, tune: true.',
  ];
}

const convergence = section(
  {
    autocorrelationTimes: number((value) => value >= 50, '50 or more').default(100),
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
  usual: SamplerName,
  allowed: readonly SamplerName[] = SAMPLERS,
): { [Key in keyof Required<ChainOptions>]: z.ZodType<ChainOptions[Key]> } {
  const sampler = byName('sampler', Object.fromEntries(allowed.map((name) => [name, OPTIONS[name]])));
  return {
    sampler: sampler.prefault(usual),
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
