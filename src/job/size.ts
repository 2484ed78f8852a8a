import type { z } from 'zod';
import type { EnsembleSize } from '../ensemble/size.js';
import { LIMITS } from '../limits.js';
import { whole } from './fields.js';

export const ensembleSize: z.ZodType<EnsembleSize> = whole(1, LIMITS.trajectories).default(1000);
