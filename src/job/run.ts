import { z } from 'zod';
import { retrying } from '../ensemble/retry.js';
import type { DiffractionJob, DiffractionResult } from '../tasks/diffraction/job.js';
import type { Job, LaserJob } from '../tasks/dynamics/job.js';
import type { Result } from '../tasks/dynamics/result.js';
import type { FrequenciesJob, FrequenciesResult } from '../tasks/molecule/frequencies/task.js';
import type {
  InitialConditionsJob,
  InitialConditionsResult,
} from '../tasks/molecule/initial-conditions/task.js';
import type { OptimiseJob, OptimiseResult } from '../tasks/molecule/optimise/task.js';
import type { NbraJob, NbraResult } from '../tasks/nbra/job.js';
import type { SampleJob, SampleResult } from '../tasks/sample/task.js';
import type { SurfaceJob, SurfaceResult } from '../tasks/surface/job.js';
import type { ProvidedPoint } from '../tasks/surface/provided.js';
import { BACKEND_NAMES, type BackendName } from './backends.js';
import { checked, choice, mustBe, section, whole } from './keys/fields.js';
import { checkJobSize } from './keys/job-size.js';
import type { AniKeys } from './model/ani/keys.js';
import type { EngineModel } from './model/engine/keys.js';
import { prepareJob } from './prepare.js';
import { withWarnings } from './result.js';
import type { PreparedJob, Progress, RunContext, TaskResult } from './task.js';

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

export function checkOptions(options: RunOptions): RunContext {
  return checked(optionsSchema, options, ['options']);
}

/** A task that does not see to a lost device itself is started again, from its last checkpoint if it has one. */
export async function runPrepared(prepared: PreparedJob, context: RunContext): Promise<TaskResult> {
  let fraction = 0;
  const onProgress = (progress: Progress): void =>
    context.onProgress?.({ ...progress, fraction: (fraction = Math.max(fraction, progress.fraction)) });
  context.signal?.throwIfAborted();
  const { value, warnings } = await retrying(() => prepared.run({ ...context, onProgress }));
  return withWarnings(warnings, value);
}

/** Runs a job. Rejects with an `InputError` if the job is at fault, and with the signal's reason if it is aborted. */
export function run(
  job: SurfaceJob & { model: Pick<EngineModel, 'engine'> | Pick<AniKeys, 'ani'> },
  options?: RunOptions,
): Promise<SurfaceResult<ProvidedPoint>>;
export function run(job: SurfaceJob, options?: RunOptions): Promise<SurfaceResult>;
export function run(job: SampleJob, options?: RunOptions): Promise<SampleResult>;
export function run(job: DiffractionJob, options?: RunOptions): Promise<DiffractionResult>;
export function run(job: NbraJob, options?: RunOptions): Promise<NbraResult>;
export function run(job: OptimiseJob, options?: RunOptions): Promise<OptimiseResult>;
export function run(job: FrequenciesJob, options?: RunOptions): Promise<FrequenciesResult>;
export function run(job: InitialConditionsJob, options?: RunOptions): Promise<InitialConditionsResult>;
export function run(job: LaserJob, options?: RunOptions): Promise<Result>;
export function run(job: Job, options?: RunOptions): Promise<Result>;
export async function run(job: unknown, options: RunOptions = {}): Promise<TaskResult> {
  checkJobSize(job);
  return runPrepared(await prepareJob(job), checkOptions(options));
}
