// Metropolis moves of parameters and of atoms. Those of ring polymers are in polymer.test.ts.
import { describe, test } from 'vitest';
import { BACKENDS, binomialError, expectClose, expectShares, rounding } from '../support/physics.js';
import {
  expectReplayed,
  mean,
  normalAcceptance,
  oneStepAtEquilibrium,
  passes,
  replay,
  runChain,
  SKEWED,
  spreadStarts,
} from './sampling-support.js';

const name = 'metropolis';
const KT = 0.4;

/** Two free atoms, and a fixed one outside the cell. Wrapping that one would change the energy. */
const ATOMS = {
  model: {
    coordinates: ['x0', 'y0', 'x1', 'y1', 'x2', 'y2'],
    mass: 1,
    potential: [['cos(pi * (x1 - y1 / 2)) + cos(pi * y2 - y0) + cos(pi * (y1 - y2)) / 2']],
  },
  temperature: `${KT} hartree`,
  atoms: ['Pt', 'O', 'H'],
  fixed: ['Pt'],
  walkers: 32,
  start: spreadStarts(32, 4).start.map(([x1, y1, x2, y2]) => [-3, 4.5, x1 + 1.5, y1 + 1, x2 + 1.5, y2 + 1]),
};
const VECTORS = [
  [2, 0],
  [1, 2],
];
const ATOM_STEPS = { Pt: 1, O: 0.9, H: 1.7 };

function energy([, y0, x1, y1, , y2]) {
  const wave = (x) => Math.cos(Math.PI * x);
  return wave(x1 - y1 / 2) + Math.cos(Math.PI * y2 - y0) + wave(y1 - y2) / 2;
}

function wrapped([x, y], periodic) {
  const [along, up] = [(x - y / 2) / 2, y / 2].map((fraction, i) => (periodic[i] ? Math.floor(fraction) : 0));
  return [x - 2 * along - up, y - 2 * up];
}

/** `shift(k, draws)` is in units of the step. `tries` gets the outcome of each move, for each species that it shifts. */
const atomMove = (shift, periodic, tries) => (x, draws) => {
  const species = (k) => ATOMS.atoms[k >> 1];
  const y = x.map((value, k) => (k < 2 ? value : value + ATOM_STEPS[species(k)] * shift(k, draws)));
  const moved = new Set(y.flatMap((value, k) => (value === x[k] ? [] : species(k))));
  if (moved.size === 0) return undefined;
  const isAccepted = passes(draws.toAccept, (energy(x) - energy(y)) / KT);
  for (const one of moved) tries[one].push(isAccepted);
  return isAccepted
    ? [...y.slice(0, 2), ...wrapped(y.slice(2, 4), periodic), ...wrapped(y.slice(4), periodic)]
    : x;
};

const gaussian = (ratio) => (k, draws) => (draws.uniform(k) < ratio ? draws.normal(k) : 0);
const singleAtom = (k, draws) =>
  k >> 1 === 1 + Math.floor(2 * draws.spare[1]) ? (draws.uniform(k) - 0.5) / Math.SQRT2 : 0;

describe.each(BACKENDS)('%s: Metropolis', (backend) => {
  test.each([[{ a: 0.7, b: 1.9, c: 0.5 }], [{ a: 0, b: 1.9, c: 0.5 }]])(
    'shifts by a normal number times the step %j, and refuses to cross a bound',
    async (stepSize) => {
      const { keys, logDensity } = SKEWED;
      const start = spreadStarts(8).start.map(([, b, c]) => [0.25, b, c]);
      const job = { ...keys, walkers: 8, start, sampler: { name, stepSize }, steps: 40 };
      const move = (x, { toAccept, normal }) => {
        const y = Object.values(stepSize).map((step, k) => x[k] + step * normal(k));
        return passes(toAccept, logDensity(y) - logDensity(x)) ? y : x;
      };
      expectReplayed(await runChain(backend, job), replay(job, move));
    },
  );

  test('has the known acceptance on a normal density', async () => {
    const job = { ...oneStepAtEquilibrium(4000), sampler: { name, stepSize: 1.2 } };
    const { chain } = await runChain(backend, job);
    expectShares([chain.acceptance], [normalAcceptance(1.2 ** 2 / 2)], job.walkers);
  });

  test.each([
    ['selects a coordinate with 1 over the count of free atoms', {}, gaussian(1 / 2), [true, true]],
    ['selects a coordinate with a given ratio', { movementRatio: 0.3 }, gaussian(0.3), [true, false]],
    ['shifts a single free atom by (u − ½)/√d', { moves: 'single-atom' }, singleAtom, [true, true]],
  ])('%s, and wraps free atoms along the periodic vectors', async (_, options, shift, periodic) => {
    const sampler = { name, stepSize: ATOM_STEPS, ...options };
    const job = { ...ATOMS, cell: { vectors: VECTORS, periodic }, sampler, steps: 40 };
    const tries = { O: [], H: [] };
    const point = await runChain(backend, job);
    const replayed = replay(job, atomMove(shift, periodic, tries));
    expectReplayed(point, replayed);
    const logDensities = replayed.frames.map(([first]) => -energy(first) / KT);
    expectClose(point.plots.traces.at(-1)[0], logDensities, rounding(backend) / KT, 'log-density');
    const { O, H } = point.chain.speciesAcceptance;
    expectClose([O, H], [mean(tries.O), mean(tries.H)], 1e-12, 'species');
  });

  test('tunes the step of each species to the target', async () => {
    const [walkers, steps, targetAcceptance] = [128, 200, 0.7];
    const { chain } = await runChain(backend, {
      ...ATOMS,
      cell: { vectors: VECTORS },
      sampler: { name, moves: 'single-atom', targetAcceptance },
      ...{ walkers, warmup: 2 * steps, steps, thin: steps },
    });
    // A species has half of the moves. The warm-up's second half, which settles the step, is as noisy as the run.
    const error = Math.SQRT2 * binomialError(targetAcceptance, (walkers * steps) / 2);
    const { O, H } = chain.speciesAcceptance;
    expectClose([O, H], [targetAcceptance, targetAcceptance], 4 * error);
  });
});
