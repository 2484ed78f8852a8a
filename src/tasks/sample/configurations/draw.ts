// Decorrelated configurations, from a chain that has just run or from one in a file.
import { InputError } from '../../../errors.js';
import { chainGroup, readChain, type SavedChain } from '../../../formats/chain.js';
import { autocorrelationTime } from '../estimates/autocorrelation.js';
import { MIN_AUTOCORRELATION_TIMES } from '../estimates/convergence.js';
import type { ChainPlan } from '../plan/plan.js';
import type { Chain } from '../run/chain.js';
import type { SavedSamples } from './equilibrium.js';

export interface Configurations {
  names: string[];
  beads: number;
  count: number;
  /** By configuration, then bead, then coordinate. */
  positions: Float64Array;
  /** kT in hartree, if it is known. */
  thermalEnergy?: number;
  /** From a file that has log-densities. */
  savedSamples?: SavedSamples;
  warnings: string[];
}

/** Autocorrelation times between two configurations of one walker. An exponential decay leaves a correlation of 2%. */
const SPACING = 2;

/** How much of a file its autocorrelation time is taken from. */
const MOST = { walkers: 64, numbers: 2 ** 22 };

/** 1 GB. */
const MOST_DRAWN_NUMBERS = 2 ** 27;

function allocatePositions(count: number, dimensions: number): Float64Array {
  if (count * dimensions <= MOST_DRAWN_NUMBERS) return new Float64Array(count * dimensions);
  throw new InputError(
    `too many numbers in the configurations: ${count * dimensions}; the limit is ${MOST_DRAWN_NUMBERS}`,
  );
}

/** Takes every walker of a finished chain, and moves the walkers on for more until there are `count`. */
export async function drawConfigurations(
  plan: ChainPlan,
  chain: Chain,
  count: number,
): Promise<Omit<Configurations, 'warnings'>> {
  const { names, beads, free } = plan.space;
  const { interval } = chain.progress;
  const taus = chain.checkConvergence().statistics.map(({ tau }) => tau || interval);
  const steps = interval * Math.ceil((SPACING * Math.max(...taus)) / interval);
  const positions = allocatePositions(count, free.length);
  for (let at = 0; at < positions.length; at += plan.options.walkers * free.length) {
    if (at > 0) await chain.advance(chain.progress.step + steps);
    positions.set(chain.walkers.beads().subarray(0, positions.length - at), at);
  }
  return { names, beads, count, positions, thermalEnergy: plan.molecule?.thermalEnergy };
}

/** The longest over the dimensions, in frames. */
function slowestTime(chain: SavedChain, kept: number): number {
  const dimensions = chain.beads * chain.names.length;
  const stride = Math.ceil(chain.walkers / MOST.walkers);
  const walkers = Math.ceil(chain.walkers / stride);
  const frames = Math.min(kept, Math.max(256, Math.floor(MOST.numbers / (walkers * dimensions))));
  const values = chain.positions(chain.frames - frames, chain.frames, stride);
  const series = (w: number, k: number): Float64Array =>
    new Float64Array(frames).map((_, t) => values[(t * walkers + w) * dimensions + k]);
  const taus = Array.from({ length: dimensions }, (_, k) =>
    autocorrelationTime(Array.from({ length: walkers }, (_, w) => series(w, k))),
  );
  return taus.reduce((longest, tau) => Math.max(longest, tau || 1), 1);
}

function lastSamples(chain: SavedChain, kept: number): SavedSamples | undefined {
  const frames = Math.min(kept, Math.ceil(MOST.walkers / chain.walkers));
  const last = [chain.frames - frames, chain.frames, Math.ceil(chain.walkers / MOST.walkers)] as const;
  const logDensities = chain.logDensities(...last);
  return logDensities && { positions: chain.positions(...last), logDensities };
}

export interface ReadOptions {
  /** At most this many. By default, all that the chain has. */
  count?: number;
  /** `mcmc` by default. */
  group?: string;
  /** Frames to drop as warm-up. By default none of our own chains, and the first half of another program's. */
  discard?: number;
}

/** Every walker of frames that are well apart, from the last frame backwards. */
export function readConfigurations(path: string, options: ReadOptions = {}): Promise<Configurations> {
  return readChain(path, options.group ?? chainGroup(0), (chain) => {
    const { names, beads, walkers, frames, temperature } = chain;
    const discard = options.discard ?? (chain.isOurs ? 0 : frames >> 1);
    const kept = frames - discard;
    if (kept < 1)
      throw new InputError(`the chain has ${frames} frames, and none is left after the first ${discard}`);
    const tau = slowestTime(chain, kept);
    const spacing = Math.ceil(SPACING * tau);
    const count = Math.min(options.count ?? Infinity, walkers * Math.ceil(kept / spacing));
    const dimensions = beads * names.length;
    const positions = allocatePositions(count, dimensions);
    for (let at = 0, end = frames; at < positions.length; at += walkers * dimensions, end -= spacing)
      positions.set(chain.positions(end - 1, end).subarray(0, positions.length - at), at);
    if (!positions.every(Number.isFinite))
      throw new InputError('the chain holds a position that is not finite');
    const warnings =
      kept >= MIN_AUTOCORRELATION_TIMES * tau
        ? []
        : [
            `${path} is only ${(kept / tau).toFixed(1)} autocorrelation times long, so its configurations may be correlated.`,
          ];
    return {
      names,
      beads,
      count,
      positions,
      thermalEnergy: temperature,
      savedSamples: lastSamples(chain, kept),
      warnings,
    };
  });
}
