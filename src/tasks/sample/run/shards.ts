// A job that runs chains, as one that can be extended, split into shards and merged.
// Walkers move and are tuned together, so a shard takes whole sweep points.
import type { Snapshot } from '../../../ensemble/checkpoint.js';
import { leadingShard, type Shard } from '../../../ensemble/shard.js';
import { mixedSourceWarnings, recordSource } from '../../../job/sources.js';
import type { PreparedJob, RunContext, TaskResult } from '../../../job/task.js';
import { sum, times } from '../../../numerics/numbers.js';
import type { SavedChains } from './chains.js';

type Run<Result> = (context: RunContext, shard?: Shard) => Promise<Result>;

/** A shard's last checkpoint, and its part of the result. */
type FinishedShard<Result> = SavedChains & { result: Result };

async function runShard<Result extends TaskResult>(
  run: Run<Result>,
  shard: Shard,
  { checkpoints, ...context }: RunContext,
): Promise<{ snapshot: Snapshot; warnings: string[] }> {
  let last!: Snapshot;
  const watched = {
    get resumed(): Snapshot | undefined {
      return checkpoints?.resumed;
    },
    isDue: (): boolean => checkpoints?.isDue() ?? false,
    async save(snapshot: Snapshot): Promise<void> {
      last = snapshot;
      await checkpoints?.save(snapshot);
    },
  };
  const result = await run({ ...context, checkpoints: watched }, shard);
  return {
    snapshot: { state: { ...(last.state as SavedChains), result }, arrays: last.arrays },
    warnings: result.warnings,
  };
}

function mergeShards<Result extends TaskResult>(
  job: Result['job'],
  points: number,
  shards: Snapshot[],
): { result: Result; snapshot: Snapshot } {
  const parts = shards.slice(0, points).map(({ state }) => state as FinishedShard<Result>);
  const results = parts.map(({ result }) => result);
  const inTurn = <T>(lists: { points: T[] }[]): T[] =>
    times(points, (point) => {
      const index = leadingShard(point, { index: 0, count: shards.length });
      return lists[index].points[Math.floor(point / shards.length)];
    });
  const total = (key: keyof TaskResult['timing']): number => sum(results.map(({ timing }) => timing[key]));
  const needsF64 = parts.find((part) => part.needsF64)?.needsF64;
  const state: SavedChains = { points: inTurn(parts), steps: total('steps'), sources: [], needsF64 };
  for (const { backend, release } of parts.flatMap(({ sources }) => sources))
    recordSource(state, backend, release);
  const warnings = parts.flatMap(({ result, sources }) =>
    result.warnings.filter((warning) => !mixedSourceWarnings(sources).includes(warning)),
  );
  const result = {
    ...results[0],
    job,
    backend: state.sources.at(-1)!.backend,
    timing: {
      setupSeconds: total('setupSeconds'),
      steppingSeconds: total('steppingSeconds'),
      steps: total('steps'),
    },
    warnings: [...new Set(warnings), ...mixedSourceWarnings(state.sources)],
    points: inTurn(results),
  };
  if (points === 1)
    return { result, snapshot: { state: { ...parts[0], result: undefined }, arrays: shards[0].arrays } };
  return { result, snapshot: { state, arrays: {} } };
}

/** `run` gives the result of all of the job's `points`, or of those that a shard leads. */
export function preparedChains<Result extends TaskResult>(
  job: Result['job'],
  points: number,
  run: Run<Result>,
): PreparedJob<Result> {
  return {
    job,
    extensible: points === 1 ? ['steps'] : [],
    run: (context) => run(context),
    sharding: {
      warnings: (shards) =>
        shards > points
          ? [`a chain cannot be split, so only ${points} of the ${shards} shards will have work.`]
          : [],
      run: async (shard, context) =>
        shard.index < points
          ? runShard(run, shard, context)
          : { snapshot: { state: {}, arrays: {} }, warnings: [] },
      merge: (shards) => mergeShards(job, points, [...shards]),
    },
  };
}
