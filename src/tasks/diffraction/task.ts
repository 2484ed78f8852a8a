import type { Shard } from '../../ensemble/shard.js';
import { RESULT_FORMAT } from '../../job/result.js';
import type { PreparedJob, RunContext } from '../../job/task.js';
import { planChain } from '../sample/plan/plan.js';
import { runChains } from '../sample/run/chains.js';
import { preparedChains } from '../sample/run/shards.js';
import { samplerKeyWarnings } from '../sample/warnings.js';
import { summariseRetrieval } from './estimates/point.js';
import { bestFit } from './fit/best-fit.js';
import type { DiffractionResult } from './job.js';
import { resolveDiffraction, type ResolvedDiffraction } from './keys/resolve.js';
import { posteriorDensity } from './plan/density.js';

async function retrieve(
  resolved: ResolvedDiffraction,
  context: RunContext,
  shard?: Shard,
): Promise<DiffractionResult> {
  const { job, retrieval } = resolved;
  const began = performance.now();
  // The search depends on the job alone, so a resumed run finds the same mode and the same density.
  const fit = await bestFit(retrieval, async () => {
    await new Promise((resume) => setImmediate(resume));
    context.signal?.throwIfAborted();
  });
  const searchSeconds = (performance.now() - began) / 1000;
  const density = posteriorDensity(fit.likelihood, fit.prior);
  const plan = await planChain({ density, options: job, seed: job.seed, start: fit.basins[0].theta });
  const { backend, timing, warnings, points } = await runChains([{ at: {}, plan }], context, shard);
  const { point, warnings: own } = summariseRetrieval(resolved, fit, points[0]);
  return {
    format: RESULT_FORMAT,
    job,
    backend,
    timing: { ...timing, setupSeconds: timing.setupSeconds + searchSeconds },
    warnings: [...resolved.warnings, ...samplerKeyWarnings(job), ...own, ...warnings],
    points: [point],
  };
}

export async function prepare(document: unknown, folder: string): Promise<PreparedJob<DiffractionResult>> {
  const resolved = await resolveDiffraction(document, folder);
  return preparedChains(resolved.job, 1, (context, shard) => retrieve(resolved, context, shard));
}
