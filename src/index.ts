export { InputError } from './errors.js';
export type { FormulaModel, Job } from './job/job.js';
export { defineModel } from './job/model.js';
export type { Result } from './job/result.js';
export { run, type RunOptions } from './job/run.js';
export type { Progress } from './job/task.js';
