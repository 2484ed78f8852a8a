import { pointsOfShard } from '../../ensemble/shard.js';
import { InputError } from '../../errors.js';
import { writtenTemperature } from '../../job/keys/fields.js';
import { inFolder } from '../../job/keys/files.js';
import { expandSweep } from '../../job/keys/sweep-points.js';
import { RESULT_FORMAT, type SweptValues } from '../../job/result.js';
import type { PreparedJob, RunContext, TaskResult } from '../../job/task.js';
import { drawConfigurations, type Configurations } from './configurations/draw.js';
import { refineMode } from './estimates/mode.js';
import type { ChainEstimate } from './estimates/summary.js';
import { chainRequest } from './keys/resolve.js';
import { checkSampleJob, SAMPLE_KEYS, type SampleJob } from './keys/schema.js';
import { planChain } from './plan/plan.js';
import type { SampledPoint } from './result.js';
import type { Chain } from './run/chain.js';
import { runChains, type ChainPoint, type ChainProblem } from './run/chains.js';
import { preparedChains } from './run/shards.js';
import { polymerKeyWarnings, samplerKeyWarnings } from './warnings.js';

export type { SampleJob };

export interface SamplePoint extends SampledPoint {
  at: SweptValues;
  observables: Record<string, ChainEstimate>;
}

export type SampleResult = TaskResult<SampleJob, SamplePoint>;

/** Checks every point of a job and places its walkers, before anything runs. */
async function resolveSampling(
  document: Record<string, unknown>,
  folder: string,
): Promise<{ job: SampleJob; problems: ChainProblem[]; warnings: string[] }> {
  const { points, swept } = inFolder(folder, () =>
    expandSweep(document, SAMPLE_KEYS, ['model', 'sampler'], checkSampleJob),
  );
  const problems: ChainProblem[] = [];
  const warnings = new Set<string>();
  for (const { at, job } of points) {
    const request = chainRequest(job);
    [...request.warnings, ...samplerKeyWarnings(job)].forEach((text) => warnings.add(text));
    problems.push({ at, plan: await planChain(request) });
  }
  const first = points[0].job;
  if (problems.every(({ plan }) => plan.space.beads === 1))
    polymerKeyWarnings(first).forEach((text) => warnings.add(text));
  const written =
    'density' in first ? first : { ...first, temperature: writtenTemperature(first.temperature) };
  return { job: { ...written, ...swept }, problems, warnings: [...warnings] };
}

function pointOf(
  { at, observables, posterior, chain, plots }: ChainPoint,
  { plan }: ChainProblem,
): SamplePoint {
  // With its beads in one place, a polymer has the classical density.
  const state = new Float64Array(plan.space.free.length);
  const mode = refineMode((x) => (state.set(x), plan.target.logDensity(state)), posterior);
  return { at, observables, posterior: { ...posterior, mode }, chain, plots };
}

export async function prepare(
  document: Record<string, unknown>,
  folder: string,
): Promise<PreparedJob<SampleResult>> {
  const { job, problems, warnings } = await resolveSampling(document, folder);
  return preparedChains(job, problems.length, async (context, shard) => {
    const run = await runChains(problems, context, shard);
    const own = pointsOfShard(problems.length, shard);
    const points = run.points.map((point, n) => pointOf(point, problems[own[n]]));
    return { format: RESULT_FORMAT, job, ...run, warnings: [...warnings, ...run.warnings], points };
  });
}

/**
 * Runs a job with the keys of `task: sample`, and draws `count` decorrelated configurations after its last step.
 * It writes no files. The paths of `document` count from `folder`.
 */
export async function sampleConfigurations(
  document: Record<string, unknown>,
  count: number,
  { backend, threads, signal, onProgress }: RunContext,
  folder = '.',
): Promise<Configurations> {
  if (document.sweep !== undefined)
    throw new InputError('sweep: a sampler that gives configurations cannot be swept');
  const {
    problems: [{ at, plan }],
    warnings,
  } = await resolveSampling({ ...document, task: 'sample' }, folder);
  let drawn!: Awaited<ReturnType<typeof drawConfigurations>>;
  const afterwards = async (chain: Chain): Promise<void> => {
    drawn = await drawConfigurations(plan, chain, count);
  };
  const run = await runChains([{ at, plan, afterwards }], { backend, threads, signal, onProgress });
  return { ...drawn, warnings: [...warnings, ...run.warnings] };
}
