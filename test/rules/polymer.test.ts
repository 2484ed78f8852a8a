// Ring polymers, worked by hand on their beads. A run scatters the internal modes at its start and the replay does not,
// but chains in a harmonic well that share their random numbers become one during the warm-up.
import { describe, test } from 'vitest';
import { BACKENDS, binomialError, expectClose, rounding } from '../support/physics.js';
import {
  expectReplayed,
  mean,
  passes,
  range,
  replay,
  runChain,
  spreadStarts,
  sum,
} from './sampling-support.js';

const KT = 0.25;
const MASS = [1, 3, 0.4, 1.5];
const FORCE_CONSTANT = [1, 2, 0.6, 3];
const LEVEL = 7;
const ESTIMATORS = ['potentialEnergy', 'kineticEnergy', 'primitiveKineticEnergy', 'totalEnergy'];

/** Four atoms on a line: w is fixed, x is classical, and y and z are polymers. */
const JOB = {
  model: {
    coordinates: ['w', 'x', 'y', 'z'],
    mass: MASS,
    potential: [[`(w^2 + 2 * x^2 + 0.6 * y^2 + 3 * z^2) / 2 + ${LEVEL}`]],
  },
  temperature: `${KT} hartree`,
  fixed: ['w'],
  classical: ['x'],
  observe: [...ESTIMATORS, 'radiusOfGyration', { name: 'product', formula: 'y^2 * z' }],
  walkers: 4,
  start: spreadStarts(4).start.map((free) => [0.5, ...free]),
  warmup: 300,
  steps: 30,
};
const ATOMS = range(4);

/** A state has the four atoms' centroids, then their first modes, and so on. */
function ringOf(n) {
  const shape = (bead, mode) => {
    const angle = (2 * Math.PI * bead * mode) / n;
    if (mode === 0 || 2 * mode === n) return Math.cos(angle);
    return Math.SQRT2 * (2 * mode < n ? Math.cos(angle) : Math.sin(angle));
  };
  const beads = (state, atom) =>
    range(n).map((bead) => sum(range(n).map((mode) => shape(bead, mode) * state[4 * mode + atom])));
  /** The mean over the beads of the sum over the atoms. */
  const overBeads = (term) => (state) =>
    sum(ATOMS.map((atom) => mean(beads(state, atom).map((x, b, all) => term(atom, x, all, b)))));
  const potential = overBeads((atom, x) => (FORCE_CONSTANT[atom] * x ** 2) / 2);
  const springs = overBeads(
    (atom, x, all, b) => (MASS[atom] * (n * KT) ** 2 * (x - all[(b + 1) % n]) ** 2) / 2,
  );
  const dimensions = range(4 * n);
  return {
    beads,
    potential,
    springs,
    virial: overBeads((atom, x, all) => (x - mean(all)) * FORCE_CONSTANT[atom] * x),
    /** 1 over the variance of each mode of the free polymer. */
    stiffness: dimensions.map((k) => (2 * springs(dimensions.map((j) => Number(j === k)))) / KT),
    isFree: (k) => (k < 4 ? k > 0 : k % 4 > 1),
    start: JOB.start.map((centroids) => dimensions.map((k) => centroids[k] ?? 0)),
  };
}

function expectEstimators({ observables, backend }, { frames }, n) {
  const { beads, potential, springs, virial } = ringOf(n);
  const average = (value) => mean(frames.flat().map(value));
  const kinetic = (3 * KT) / 2 + average(virial) / 2;
  const radius = (atom) =>
    Math.sqrt(average((state) => mean(beads(state, atom).map((x) => (x - state[atom]) ** 2))));
  const expected = {
    potentialEnergy: LEVEL + average(potential),
    kineticEnergy: kinetic,
    primitiveKineticEnergy: ((1 + 2 * n) * KT) / 2 - average(springs),
    totalEnergy: LEVEL + average(potential) + kinetic,
    radiusOfGyration: ATOMS.map(radius),
    product: average((state) => mean(beads(state, 2).map((y, b) => y ** 2 * beads(state, 3)[b]))),
  };
  for (const [name, value] of Object.entries(expected))
    expectClose(observables[name].mean, value, rounding(backend.kind), name);
}

describe.each(BACKENDS)('%s: on a ring polymer', (backend) => {
  test.each([
    ['gaussian', undefined, 1 / 4],
    ['gaussian', 0.6, 0.6],
    ['single-atom', 0.6, 0.6],
  ])(
    'a %s move with the internalRatio %s is followed by a draw from the free polymer',
    async (moves, internalRatio, ratio) => {
      const { potential, stiffness, isFree, start } = ringOf(4);
      const step = moves === 'gaussian' ? 0.4 : 2.5;
      const [shifts, redraws] = [[], []];
      const tested = (x, y, chance, outcomes) => {
        if (y.every((value, k) => value === x[k])) return x;
        const isAccepted = passes(chance, (potential(x) - potential(y)) / KT);
        outcomes.push(isAccepted);
        return isAccepted ? y : x;
      };
      let made = 0;
      const move = (x, { toAccept, uniform, normal, spare: [toRedraw, toChoose] }) => {
        const counts = made++ >= JOB.warmup * JOB.walkers;
        const isChosen = (k) => isFree(k) && (moves === 'gaussian' || k % 4 === 1 + Math.floor(3 * toChoose));
        const shift = (k) => step * (moves === 'gaussian' ? normal(k) : uniform(k) - 0.5);
        const shifted = x.map((value, k) => (k < 4 && isChosen(k) ? value + shift(k) : value));
        const y = tested(x, shifted, toAccept, counts ? shifts : []);
        const redrawn = y.map((value, k) =>
          k >= 4 && isChosen(k) && uniform(k) < ratio ? normal(k) / Math.sqrt(stiffness[k]) : value,
        );
        return tested(y, redrawn, toRedraw, counts ? redraws : []);
      };
      const sampler = { name: 'metropolis', moves, stepSize: step, internalRatio };
      const point = await runChain(backend, { ...JOB, beads: 4, sampler });
      const replayed = replay({ ...JOB, start }, move);
      expectReplayed(point, { ...replayed, acceptance: mean(shifts) });
      expectClose(point.chain.internalAcceptance, mean(redraws), 1e-12, 'redraws');
      expectEstimators(point, replayed, 4);
    },
  );

  test('Metropolis tunes the share of redrawn modes to an acceptance of 0.4', async () => {
    const [walkers, steps] = [64, 200];
    const { chain } = await runChain(backend, {
      ...JOB,
      ...{ beads: 4, temperature: '0.12 hartree', walkers, warmup: 2 * steps, steps, thin: steps },
    });
    // Most steps redraw something. The warm-up's second half, which settles the share, is as noisy as the run.
    expectClose(chain.internalAcceptance, 0.4, 4 * Math.SQRT2 * binomialError(0.4, (walkers * steps) / 2));
  });

  test('HMC feels the springs, which tempering leaves as they are', async () => {
    const { potential, springs, stiffness, isFree, start } = ringOf(3);
    const [stepSize, leapfrogSteps] = [0.3, 3];
    const move = (first, { toAccept, normal, spare: [, toJitter] }, { power }) => {
      const dt = (stepSize * (0.5 + toJitter)) / Math.sqrt(power);
      const mass = stiffness.map((value) => 1 + value);
      const [x, p] = [[...first], mass.map((m, k) => (isFree(k) ? Math.sqrt(m) * normal(k) : 0))];
      const hamiltonian = () =>
        (power * potential(x) + springs(x)) / KT + sum(p.map((value, k) => value ** 2 / (2 * mass[k])));
      const force = (k) => (isFree(k) ? -((power * FORCE_CONSTANT[k % 4]) / KT + stiffness[k]) * x[k] : 0);
      const before = hamiltonian();
      for (let n = 0; n < leapfrogSteps; n++) {
        for (const k of x.keys()) {
          p[k] += (dt / 2) * force(k);
          x[k] += (dt * p[k]) / mass[k];
          p[k] += (dt / 2) * force(k);
        }
      }
      return passes(toAccept, before - hamiltonian()) ? x : first;
    };
    const job = {
      ...JOB,
      beads: 3,
      sampler: { name: 'hmc', stepSize, leapfrogSteps },
      tempering: { replicas: 2, hottest: 2 },
    };
    const point = await runChain(backend, job);
    const replayed = replay({ ...job, start }, move, { logDensity: (x) => -potential(x) / KT });
    expectReplayed(point, replayed);
    expectEstimators(point, replayed, 3);
  });
});
