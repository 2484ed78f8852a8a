import type { z } from 'zod';
import { DEFAULT_MAX_ROWS, type EnsembleSize } from '../../ensemble/size.js';
import { LIMITS } from '../../limits.js';
import { converted, isRecord, mustBe, quantity, section, whole } from './fields.js';

const count = whole(1, LIMITS.trajectories);

const precision = section(
  {
    error: quantity().refine((error) => error > 0 && error < 1, mustBe('above 0 and below 1')),
    max: count.default(DEFAULT_MAX_ROWS),
  },
  'a precision, such as {error: 0.001, max: 1e8}',
);

export const ensembleSize: z.ZodType<EnsembleSize> = converted<EnsembleSize>((value) =>
  isRecord(value) ? precision : count,
).default(1000);
