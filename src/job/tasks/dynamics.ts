import { inFolder } from '../files.js';
import { runResolved } from '../points.js';
import { resolveJob } from '../resolve.js';
import type { Result } from '../result.js';
import type { PreparedJob } from '../task.js';

export function prepare(document: unknown, folder: string): PreparedJob<Result> {
  const resolved = inFolder(folder, () => resolveJob(document));
  return { job: resolved.job, run: (context) => runResolved(resolved, context) };
}
