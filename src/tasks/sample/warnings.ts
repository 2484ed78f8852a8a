// Warnings about a job's keys and about a finished chain. Those of convergence are in estimates/convergence.ts.
import { valueAt } from '../../job/keys/paths.js';
import type { QuantityStatistics } from './estimates/diagnostics.js';
import type { ChainOptions } from './keys/chain.js';
import type { ChainPlan } from './plan/plan.js';
import type { ChainSummary } from './result.js';
import { samplerNamed } from './samplers/table.js';

const LEAST_SWAP_ACCEPTANCE = 0.05;
const MOST_NAMED = 12;

export function samplerKeyWarnings({ sampler, warmup }: ChainOptions): string[] {
  return samplerNamed(sampler.name).keyWarnings?.(sampler, warmup) ?? [];
}

/** For a job that has no beads. */
export function polymerKeyWarnings(job: ChainOptions): string[] {
  const { polymerKeys = [] } = samplerNamed(job.sampler.name);
  return ['classical', ...polymerKeys.map((key) => `sampler.${key}`)]
    .filter((key) => valueAt(job, key) !== undefined)
    .map((key) => `${key} does nothing without beads.`);
}

function unconfinedWarnings({ space, unconfined }: ChainPlan): string[] {
  const names = space.names.filter((_, k) => unconfined[k]);
  if (names.length === 0) return [];
  const listed = `${names.slice(0, MOST_NAMED).join(', ')}${names.length > MOST_NAMED ? ', …' : ''}`;
  return [
    `nothing confines ${listed}, so their averages mean nothing, and convergence is judged without them.`,
  ];
}

function swapWarnings({ swapAcceptance = [] }: ChainSummary): string[] {
  const rung = swapAcceptance.findIndex((rate) => rate < LEAST_SWAP_ACCEPTANCE);
  return rung < 0
    ? []
    : [`replicas ${rung} and ${rung + 1} swap in under 5% of their tries. Use more replicas.`];
}

export function chainWarnings(
  plan: ChainPlan,
  summary: ChainSummary,
  statistics: readonly QuantityStatistics[],
): string[] {
  return [
    ...unconfinedWarnings(plan),
    ...(plan.sampler.warnings?.(summary, summary.walkers * summary.steps) ?? []),
    ...swapWarnings(summary),
    ...statistics
      .filter(({ kind, mean }) => kind === 'observable' && !Number.isFinite(mean))
      .map(({ name }) => `${name} is undefined at some of the samples, and so has no mean.`),
  ];
}
