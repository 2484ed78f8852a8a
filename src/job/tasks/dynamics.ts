import { inFolder } from '../files.js';
import { preparedDynamics } from '../points.js';
import { resolveJob } from '../resolve.js';
import type { Result } from '../result.js';
import type { PreparedJob } from '../task.js';

export function prepare(document: unknown, folder: string): PreparedJob<Result> {
  return preparedDynamics(inFolder(folder, () => resolveJob(document)));
}
