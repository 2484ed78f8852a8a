import { InputError } from '../errors.js';
import type { Range } from '../job/keys/types.js';
import { builtInModel } from '../models/library/table.js';
import type { RunFlags } from './flags.js';
import { runJob } from './run.js';

export interface ScatterFlags extends RunFlags {
  method: string;
  momentum?: string;
  position?: string;
  box?: number;
  timestep: string;
  trajectories?: number;
  seed?: number;
}

const TRAJECTORIES = 10_000;

function momenta(text: string): Range | string[] {
  if (!/:|\d-\d/.test(text)) return text.split(',');
  const [from, to, step, ...more] = text.split(':');
  if (step !== undefined && more.length === 0) return { from, to, step };
  throw new InputError(
    `--momentum takes a list such as 10,20,30 or a range FROM:TO:STEP, not ${JSON.stringify(text)}`,
  );
}

/** Builds and runs the job of a momentum scan. */
export async function scatter(model: string, flags: ScatterFlags): Promise<void> {
  const { scan } = builtInModel(model);
  if (!scan)
    throw new InputError(`${model} is not a model of scattering in one coordinate. Write a job for it.`);
  const { method, position = scan.position, box = scan.box, timestep, seed } = flags;
  if (box <= 0) throw new InputError(`--box must be positive, not ${box}`);
  const job = {
    model,
    method,
    initial: { position },
    timestep,
    until: { outside: [-box, box] },
    // From one start, every mean-field trajectory is the same.
    trajectories: flags.trajectories ?? (method === 'ehrenfest' ? 1 : TRAJECTORIES),
    observe: ['scattering'],
    sweep: { 'initial.momentum': flags.momentum === undefined ? scan.momentum : momenta(flags.momentum) },
    seed,
  };
  return runJob(job, `scatter-${model}`, flags);
}
