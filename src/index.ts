export { InputError } from './errors.js';
export { defineModel } from './job/model/named.js';
export { run, type RunOptions } from './job/run.js';
export type { Progress } from './job/task.js';

export type { Engine } from './engines/drivers/object.js';
export type { EngineReply, EngineRequest } from './engines/protocol.js';
export type { DiffractionJob, DiffractionResult } from './job/diffraction/job.js';
export type { FormulaModel, Job } from './job/job.js';
export type { NbraJob, NbraResult } from './job/nbra/job.js';
export type { Result } from './job/result.js';
export type { FrequenciesJob, FrequenciesResult } from './job/tasks/frequencies.js';
export type { InitialConditionsJob, InitialConditionsResult } from './job/tasks/initial-conditions.js';
export type { OptimiseJob, OptimiseResult } from './job/tasks/optimise.js';
export type { SampleJob, SampleResult } from './job/tasks/sample.js';
export type { SurfaceJob, SurfaceResult } from './job/tasks/surface.js';

// For users' own arrays.
export { readEnergies } from './job/nbra/sets.js';
export { quantiseDiatomic } from './job/quantise.js';
export { decoherenceRates, decoherenceTimes, energyGaps } from './nbra/gaps.js';
export {
  activePopulations,
  densityMatrix,
  energyStatistics,
  scatteringProbabilities,
} from './statistics/snapshot.js';
