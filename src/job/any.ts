import type { DiffractionJob } from './diffraction/job.js';
import type { Job } from './job.js';
import type { NbraJob } from './nbra/job.js';
import type { FrequenciesJob } from './tasks/frequencies.js';
import type { InitialConditionsJob } from './tasks/initial-conditions.js';
import type { OptimiseJob } from './tasks/optimise.js';
import type { SampleJob } from './tasks/sample.js';
import type { SurfaceJob } from './tasks/surface.js';

/** A hopswarm job. `npm run schema` makes job.schema.json from this type. */
export type AnyJob =
  | Job
  | SurfaceJob
  | SampleJob
  | DiffractionJob
  | NbraJob
  | OptimiseJob
  | FrequenciesJob
  | InitialConditionsJob;
