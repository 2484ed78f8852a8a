// Keys that several samplers have.
import type { z } from 'zod';
import { flag, mustBe, quantity } from '../../../job/keys/fields.js';

export function numberThat(holds: (value: number) => boolean, what: string): z.ZodType<number> {
  return quantity().refine(holds, mustBe(what));
}

export const aboveOne = numberThat((value) => value > 1, 'above 1');

export interface TuningOptions {
  tune: boolean;
  targetAcceptance: number;
}

/** To spread into the keys of a sampler that has `stepSize`. Follow them with `withTuning`. */
export function tuningKeys(defaultAcceptance: number): {
  tune: z.ZodOptional<z.ZodType<boolean>>;
  targetAcceptance: z.ZodType<number>;
} {
  const rate = numberThat((value) => value > 0 && value < 1, 'between 0 and 1');
  return { tune: flag.optional(), targetAcceptance: rate.default(defaultAcceptance) };
}

/** A step size that the user chose is kept, unless tuning is asked for. */
export function withTuning<Options extends { stepSize?: unknown; tune?: boolean }>(
  options: Options,
): Options & { tune: boolean } {
  return { ...options, tune: options.tune ?? options.stepSize === undefined };
}

/** A resolved job has the default, so only another value was meant to do something. */
export function unusedTargetWarnings(
  { tune, targetAcceptance }: TuningOptions,
  defaultAcceptance: number,
  warmup: number,
): string[] {
  if (targetAcceptance === defaultAcceptance || (tune && warmup > 0)) return [];
  return [
    'sampler.targetAcceptance does nothing without tuning, which needs a warm-up and, beside stepSize, tune: true.',
  ];
}
