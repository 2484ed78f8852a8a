// What main.js tells each benchmark.

/** Whether to run the peers, the yardstick and gpu.js. They do not depend on the adapter, so they run with the first. */
export const WITH_BASELINES = process.env.BENCH_BASELINES !== 'false';

/** A count of trajectories or steps, scaled by `BENCH_SIZE`. */
export function sized(count, least = 1) {
  return Math.max(least, Math.round(count * Number(process.env.BENCH_SIZE ?? 1)));
}
