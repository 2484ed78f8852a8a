export type { Engine, EngineReply, EngineRequest } from './engines/drivers/object.js';
export { InputError } from './errors.js';
export type { DiffractionJob, DiffractionResult } from './job/diffraction/job.js';
export type { FormulaModel, Job } from './job/job.js';
export { defineModel } from './job/model.js';
export { quantiseDiatomic } from './job/quantise.js';
export type { Result } from './job/result.js';
export { run, type RunOptions } from './job/run.js';
export type { Progress } from './job/task.js';
export type { SampleJob, SampleResult } from './job/tasks/sample.js';
export type { SurfaceJob, SurfaceResult } from './job/tasks/surface.js';
export {
  activePopulations,
  densityMatrix,
  energyStatistics,
  scatteringProbabilities,
} from './statistics/snapshot.js';
export type { NbraJob, NbraResult } from './job/nbra/job.js';
export { readEnergies } from './job/nbra/sets.js';
export { decoherenceRates, decoherenceTimes, energyGaps } from './nbra/gaps.js';
