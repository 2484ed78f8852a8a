import type { RunFlags } from './flags.js';
import { runJob } from './run.js';

export interface SurfaceFlags extends RunFlags {
  coordinate?: string;
  from?: string;
  to?: string;
  points?: number;
  through?: string;
}

/** Builds and runs the job of a cut through a model. */
export async function surface(model: string, flags: SurfaceFlags): Promise<void> {
  const { coordinate, from, to, points, through } = flags;
  const along = { coordinate, from, to, points, through: through?.split(',') };
  const isGiven = Object.values(along).some((value) => value !== undefined);
  return runJob({ task: 'surface', model, ...(isGiven && { along }) }, `surface-${model}`, flags);
}
