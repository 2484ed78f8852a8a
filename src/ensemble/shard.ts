import { range } from '../numerics/numbers.js';

/** One of `count` parts of a job. `index` counts from 0. */
export interface Shard {
  index: number;
  count: number;
}

export const UNSHARDED: Shard = { index: 0, count: 1 };

/** The shard that has the first rows of a sweep point. They take turns, so that small ensembles are shared out too. */
export function leadingShard(point: number, { count }: Shard): number {
  return point % count;
}

/** Those of so many sweep points that a shard leads. */
export function pointsOfShard(points: number, shard: Shard = UNSHARDED): number[] {
  return range(points).filter((point) => leadingShard(point, shard) === shard.index);
}

/** A shard's share of a point's rows. It begins at a block, so its sums are those of the unsharded run. */
export function rowsOfShard(
  rows: number,
  blockRows: number,
  point: number,
  shard: Shard,
): { first: number; rows: number } {
  const { index, count } = shard;
  const blocks = Math.ceil(rows / blockRows);
  const edge = (slice: number): number => Math.min(rows, Math.ceil((slice * blocks) / count) * blockRows);
  const slice = (index - leadingShard(point, shard) + count) % count;
  return { first: edge(slice), rows: edge(slice + 1) - edge(slice) };
}
