// Works a chain by hand, with the random numbers that a run draws. A test supplies the move, from its paper.
import seedrandom from 'seedrandom';
import { expect } from 'vitest';
import { normals, uniforms } from '#src/numerics/random.js';
import { expectClose, rounding } from '../support/physics.js';
import { sample } from '../support/sampling.js';

export const range = (count) => [...Array(count).keys()];
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;

/** By the midpoint rule. */
export function integral(integrand, from, to, pieces = 2000) {
  const width = (to - from) / pieces;
  let total = 0;
  for (let n = 0; n < pieces; n++) total += width * integrand(from + (n + 0.5) * width);
  return total;
}

/** Runs a job on one thread, and makes sure that it stayed on the backend. */
export async function runChain(backend, job) {
  const point = await sample(backend, { warmup: 0, thin: 1, ...job }, { threads: 1 });
  expect(point.backend.kind).toBe(backend);
  return point;
}

/** The keys of a job, with its density in JavaScript. Constants and bounds are settings, so all share a shader. */
function threeParameters({ slope, width, quartic }, [lower, upper]) {
  return {
    keys: {
      density: {
        parameters: { a: 0, b: 0, c: 0 },
        constants: { slope, width, quartic },
        log: '-(a^2 + (b - slope * a)^2 / width^2 + c^2) / 2 - quartic * c^4',
      },
      bounds: { c: [lower, upper] },
    },
    lower,
    upper,
    logDensity: ([a, b, c]) =>
      c > lower && c < upper
        ? -(a ** 2 + ((b - slope * a) / width) ** 2 + c ** 2) / 2 - quartic * c ** 4
        : -Infinity,
    gradient: ([a, b, c]) => {
      const pull = (b - slope * a) / width ** 2;
      return [slope * pull - a, -pull, -c - 4 * quartic * c ** 3];
    },
  };
}

/** Correlated in a and b, whose standard deviations are 1 and 2.5. Walkers often meet the bounds of c. */
export const SKEWED = threeParameters({ slope: 2, width: 1.5, quartic: 0.3 }, [-0.8, 1.1]);
export const STANDARD_NORMAL = threeParameters({ slope: 0, width: 1, quartic: 0 }, [-50, 50]);

/** A start for each walker, within the bounds of SKEWED. */
export function spreadStarts(walkers, dimensions = 3) {
  const random = seedrandom('starts');
  return { walkers, start: range(walkers).map(() => range(dimensions).map(() => 1.5 * (random() - 0.5))) };
}

/** One step of walkers that are exact, independent draws, so that its acceptance is a binomial share. */
export function oneStepAtEquilibrium(walkers) {
  const start = range(walkers).map((row) => normals({ seed: 2, point: 0, row }, 0, 0).slice(0, 3));
  return { ...STANDARD_NORMAL.keys, walkers, start, steps: 1 };
}

/**
 * The acceptance of a reversible linear move on a standard normal in three dimensions, if its mean rise in energy is
 * `rise` in each. It is twice the chance that the energy falls, which is a tail of Student's t with 3 degrees of freedom.
 */
export function normalAcceptance(rise) {
  const t = Math.sqrt(rise / 2);
  return 1 - (2 / Math.PI) * (Math.atan(t) + t / (1 + t * t));
}

/** The random numbers of a row's move number `counter`, under seed 1. */
function drawsOf(row, counter) {
  const stream = { seed: 1, point: 0, row };
  const [toAccept, second, toSwap, fourth] = uniforms(stream, 0x40000, counter);
  const byDimension = (source, purpose) => (k) => source(stream, purpose + (k >> 2), counter)[k % 4];
  return {
    toAccept,
    toSwap,
    /** What these two decide is up to the sampler. */
    spare: [second, fourth],
    choice: byDimension(uniforms, 0x10000),
    uniform: byDimension(uniforms, 0x20000),
    normal: byDimension(normals, 0x30000),
  };
}

/**
 * `move(x, draws, {power, others})` returns the next state: x itself if it refuses, and nothing if it tries nothing.
 * `others` are the other half's states at the same power of the density. After its move, a replica tries to swap with
 * the next hotter one.
 * Returns the coldest states by frame and walker, and the shares of their moves and of all swaps that were accepted.
 */
export function replay(job, move, { halves = 1, burst = 1, logDensity = undefined } = {}) {
  const { start, warmup = 0, steps, tempering: { replicas, hottest } = { replicas: 1, hottest: 1 } } = job;
  const powers = range(replicas).map((rung) => hottest ** (-rung / (replicas - 1 || 1)));
  const ladders = start.map((x) => powers.map(() => x));
  const rows = start.length / halves;
  // A row spends a draw on finding the density of each of its states.
  const counters = Array(rows).fill(halves * replicas);
  const [frames, moves, swaps] = [[], [], range(replicas - 1).map(() => [])];
  for (let step = burst; step <= warmup + steps; step += burst) {
    ladders.forEach((ladder, walker) => {
      const row = walker % rows;
      const otherHalf = walker < rows ? ladders.slice(rows) : ladders.slice(0, rows);
      for (let rung = replicas - 1; rung >= 0; rung--) {
        const others = otherHalf.map((other) => other[rung]);
        let draws;
        for (let n = 0; n < burst; n++) {
          draws = drawsOf(row, ++counters[row]);
          const next = move(ladder[rung], draws, { power: powers[rung], others });
          if (next && rung === 0 && step > warmup) moves.push(next !== ladder[rung]);
          ladder[rung] = next ?? ladder[rung];
        }
        if (rung === replicas - 1) continue;
        const [cold, hot] = [ladder[rung], ladder[rung + 1]];
        const ratio = Math.exp((powers[rung] - powers[rung + 1]) * (logDensity(hot) - logDensity(cold)));
        if (draws.toSwap < ratio) [ladder[rung], ladder[rung + 1]] = [hot, cold];
        if (step > warmup) swaps[rung].push(draws.toSwap < ratio);
      }
    });
    if (step > warmup) frames.push(ladders.map(([coldest]) => coldest));
  }
  return { frames, acceptance: mean(moves), swapAcceptance: swaps.map(mean) };
}

/** The traces show the first four walkers. The means and the acceptances take in the others. */
export function expectReplayed({ plots, posterior, chain, backend }, { frames, acceptance, swapAcceptance }) {
  const tolerance = rounding(backend.kind);
  // A replay that always or never accepts would not test the rule.
  for (const share of [acceptance, ...swapAcceptance]) expect(share * (1 - share)).toBeGreaterThan(0.02);
  expectClose(
    [chain.acceptance, chain.swapAcceptance ?? []],
    [acceptance, swapAcceptance],
    1e-12,
    'accepted',
  );
  posterior.names.forEach((name, k) => {
    expectClose(posterior.mean[k], mean(frames.flat().map((x) => x[k])), tolerance, `mean of ${name}`);
    const paths = range(4).map((walker) => frames.map((frame) => frame[walker][k]));
    if (plots.names.includes(name))
      expectClose(plots.traces[plots.names.indexOf(name)], paths, tolerance, name);
  });
}

/** Metropolis and Hastings's test, for the logarithm of its ratio. */
export const passes = (chance, logRatio) => chance < Math.exp(logRatio);

/** Two beads of x, whose centroid and half distance have the variances 1/2 and 1/4. The fixed w is no dimension. */
export const TWO_BEADS = {
  model: { coordinates: ['w', 'x'], mass: [1, 0.125], potential: [['w^2 + x^2']] },
  temperature: '1 hartree',
  fixed: ['w'],
  beads: 2,
};
