export { InputError } from './errors.js';
export { defineModel } from './job/model/named.js';
export { run, type RunOptions } from './job/run.js';
export type { Progress } from './job/task.js';

export type { Engine } from './engines/drivers/object.js';
export type { EngineReply, EngineRequest } from './engines/protocol.js';
export type { DiffractionJob, DiffractionResult } from './tasks/diffraction/job.js';
export type { Job } from './tasks/dynamics/job.js';
export type { FormulaModel } from './job/model/types.js';
export type { NbraJob, NbraResult } from './tasks/nbra/job.js';
export type { Result } from './tasks/dynamics/result.js';
export type { FrequenciesJob, FrequenciesResult } from './tasks/molecule/frequencies/task.js';
export type {
  InitialConditionsJob,
  InitialConditionsResult,
} from './tasks/molecule/initial-conditions/task.js';
export type { OptimiseJob, OptimiseResult } from './tasks/molecule/optimise/task.js';
export type { SampleJob, SampleResult } from './tasks/sample/task.js';
export type { SurfaceJob, SurfaceResult } from './tasks/surface/job.js';

// For users' own arrays.
export { readEnergies } from './tasks/nbra/hamiltonians/load.js';
export { quantiseDiatomic } from './tasks/dynamics/quantise.js';
export { decoherenceRates, decoherenceTimes, energyGaps } from './tasks/nbra/gaps/statistics.js';
export {
  activePopulations,
  densityMatrix,
  energyStatistics,
  scatteringProbabilities,
} from './tasks/dynamics/statistics/snapshot.js';
