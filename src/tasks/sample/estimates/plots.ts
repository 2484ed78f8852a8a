// The numbers behind the traces and the corner plot. A result holds them, so that its report can be drawn again.
import type { ChainPlan } from '../plan/plan.js';
import type { ChainPlots, Marginal } from '../result.js';
import type { History } from '../run/history.js';

const MOST = { parameters: 8, walkers: 4, frames: 200 };
const BINS = 24;

/** The share of the samples that a histogram may leave out at each end. */
const TAIL = 0.001;

/** By linear interpolation. */
export function quantile(sorted: Float64Array, share: number): number {
  const place = share * (sorted.length - 1);
  const below = sorted[Math.floor(place)];
  return below + (place % 1) * (sorted[Math.ceil(place)] - below);
}

function binsOf(values: Float64Array, { from, to }: Omit<Marginal, 'counts'>): Int8Array {
  const bins = new Int8Array(values.length);
  for (let n = 0; n < values.length; n++) {
    const x = values[n];
    bins[n] = x < from || x > to ? -1 : Math.min(BINS - 1, ((x - from) / (to - from)) * BINS);
  }
  return bins;
}

function histogram(fast: Int8Array, slow?: Int8Array): number[] {
  const counts = new Array<number>(slow ? BINS * BINS : BINS).fill(0);
  for (let n = 0; n < fast.length; n++) {
    const row = slow ? slow[n] : 0;
    if (fast[n] >= 0 && row >= 0) counts[row * BINS + fast[n]]++;
  }
  return counts;
}

/** `pools` holds samples of each parameter, and `sorted` the same in order. */
export function plotsOf(
  { space, density }: ChainPlan,
  history: History,
  interval: number,
  pools: readonly Float64Array[],
  sorted: readonly Float64Array[],
): ChainPlots {
  const ranges = sorted.map((values) => ({ from: quantile(values, TAIL), to: quantile(values, 1 - TAIL) }));
  const shown = [...ranges.keys()].filter((k) => ranges[k].to > ranges[k].from).slice(0, MOST.parameters);
  const bins = shown.map((k) => binsOf(pools[k], ranges[k]));
  const stride = Math.ceil(history.frames.length / MOST.frames);
  const frames = [...history.frames.keys()].filter((t) => t % stride === 0);
  const traces = (q: number, offset = 0): number[][] =>
    history.chains(q, MOST.walkers).map((chain) => frames.map((t) => chain[t] + offset));
  return {
    names: shown.map((k) => space.names[k]),
    steps: frames.map((t) => (history.state.first + t * history.state.spacing + 1) * interval),
    traces: [...shown.map((k) => traces(k)), traces(space.names.length, density.offset)],
    marginals: shown.map((k, n) => ({ ...ranges[k], counts: histogram(bins[n]) })),
    pairs: bins.map((slow, i) => bins.slice(0, i).map((fast) => histogram(fast, slow))),
  };
}
