import { ChainStarts } from './chain-starts.js';
import { preparedDynamics } from './prepared.js';
import { inFolder } from '../../job/keys/files.js';
import { isPlanned } from '../../job/ensembles/point.js';
import { resolveJob, type ResolvedJob } from './resolve.js';
import { withWarnings } from '../../job/result.js';
import type { Result } from './result.js';
import type { RunContext, PreparedJob } from '../../job/task.js';

const EXACT_ON_HOST = 'exact has no shader, and ran on the CPU in f64, though the backend is webgpu.';

/** `drawn` gives the same job with its starts from Markov chains in place, if it has any. */
export async function resolveDynamics(
  document: unknown,
  folder: string,
): Promise<{ resolved: ResolvedJob; drawn: (context: RunContext) => Promise<ResolvedJob> }> {
  const chainStarts = new ChainStarts();
  const resolved = inFolder(folder, () => resolveJob(document, chainStarts));
  await chainStarts.check(folder);
  const drawn = async (context: RunContext): Promise<ResolvedJob> => {
    if (!chainStarts.isNeeded) return resolved;
    await chainStarts.draw(context, folder);
    return resolveJob(resolved.job, chainStarts);
  };
  return { resolved, drawn };
}

export async function prepare(document: unknown, folder: string): Promise<PreparedJob<Result>> {
  const { resolved, drawn } = await resolveDynamics(document, folder);
  const prepared = preparedDynamics(resolved);
  const ready = async (context: RunContext): Promise<typeof prepared> =>
    preparedDynamics(await drawn(context));
  const { sharding } = prepared;
  const notes = ({ backend }: RunContext): string[] =>
    backend === 'webgpu' && !resolved.points.every(isPlanned) ? [EXACT_ON_HOST] : [];
  return {
    ...prepared,
    run: async (context) => withWarnings(notes(context), await (await ready(context)).run(context)),
    sharding: sharding && {
      ...sharding,
      run: async (shard, context) =>
        withWarnings(notes(context), await ((await ready(context)).sharding ?? sharding).run(shard, context)),
    },
  };
}
