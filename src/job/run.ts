import { z } from 'zod';
import { BACKEND_NAMES, type BackendName } from './backends.js';
import { checked, choice, mustBe, section, whole } from './fields.js';
import type { Job } from './job.js';
import { prepareJob } from './prepare.js';
import type { Result } from './result.js';
import type { Context, Progress } from './task.js';

export interface RunOptions {
  /** `'auto'` by default. `'webgpu'` fails rather than fall back. */
  backend?: BackendName;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Threads of the reference. All cores by default. The result does not depend on it. */
  threads?: number;
  /** Trajectories held at once, rounded to a multiple of 256. The result does not depend on it. */
  batchSize?: number;
}

const optionsSchema = section(
  {
    backend: choice('backend', BACKEND_NAMES).default('auto'),
    signal: z.instanceof(AbortSignal, mustBe('an AbortSignal')).optional(),
    onProgress: z
      .custom<RunOptions['onProgress']>((value) => typeof value === 'function', mustBe('a function'))
      .optional(),
    threads: whole(1, 1024).optional(),
    batchSize: whole(1).optional(),
  },
  'a group of options',
);

export function checkOptions(options: RunOptions): Context {
  return checked(optionsSchema, options, ['options']);
}

/** Runs a job. Rejects with an `InputError` if the job is at fault, and with the signal's reason if it is aborted. */
export async function run(job: Job, options: RunOptions = {}): Promise<Result> {
  return (await prepareJob(job)).run(checkOptions(options)) as Promise<Result>;
}
