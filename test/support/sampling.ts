import seedrandom from 'seedrandom';
import { expect } from 'vitest';
import { run } from '#src/index.js';
import { expectClose } from './physics.js';

export const SAMPLERS = ['metropolis', 'hmc', 'stretch', 'differential-evolution'];

/** Runs a job of one point. Returns that point, with the warnings and the backend. */
export async function sample(backend, job, options = {}) {
  const result = await run({ task: 'sample', seed: 1, ...job }, { backend, ...options });
  return { ...result.points[0], warnings: result.warnings, backend: result.backend, job: result.job };
}

/** Within four of its own errors. `largest` keeps a huge error from passing the test. */
export function expectEstimate({ mean, error }, expected, largest, what = 'mean') {
  expect(error, `error of ${what}`).toBeLessThan(largest);
  expectClose(mean, expected, 4 * error, what);
}

/**
 * One shader for many tests, since constants are settings. a is normal about `centre`, b is normal about a, and c has
 * a gamma distribution of shape `shape`, whose logarithm is undefined below 0.
 */
export function knownDensity({ centre = 1, width = 1, shape = 3, level = 0 } = {}) {
  return {
    density: {
      parameters: { a: centre, b: centre, c: 1 },
      constants: { centre, width, shape, level },
      log: 'level - ((a - centre)^2 / 2 + 2 * (b - a)^2) / width^2 + (shape - 1) * log(c) - c',
    },
    bounds: { c: [0, null] },
    observe: [
      { name: 'product', formula: '(a - 1) * (b - 1)' },
      { name: 'tail', formula: 'a > 2' },
    ],
    walkers: 128,
  };
}

/** Two normal modes 20 standard deviations apart, of which the right one is narrower and holds 30%. */
export const TWO_MODES = {
  density: {
    parameters: { x: -10 },
    log: 'max(log(0.7) - (x + 10)^2 / 2, log(0.3 * 2) - 2 * (x - 10)^2)',
  },
  observe: [{ name: 'right', formula: 'x > 0' }],
  walkers: 64,
};

/** ⟨x²⟩ of a bead in a harmonic well of unit mass. With ω = 0 and `first` = 1, that of a free one about its centroid. */
export function beadVariance(beads, beta, omega = 1, first = 0) {
  let sum = 0;
  for (let k = first; k < beads; k++)
    sum += 1 / (omega ** 2 + ((2 * beads * Math.sin((k * Math.PI) / beads)) / beta) ** 2);
  return sum / beta;
}

export function harmonicPolymer(beads) {
  return { model: 'harmonic', temperature: '0.125 hartree', beads, walkers: 64 };
}

/** Stationary series of unit variance, with x' = φ x + noise. Their τ is (1 + φ)/(1 − φ). */
export function autoregressive(phi, walkers, frames) {
  const random = seedrandom('1');
  const noise = () => Math.sqrt(12) * (random() - 0.5);
  return Array.from({ length: walkers }, () => {
    let x = noise();
    return new Float64Array(frames).map(() => (x = phi * x + Math.sqrt(1 - phi ** 2) * noise()));
  });
}

/** Sokal's variance of the estimate, and the bias from taking each walker's own mean away. */
export function tauTolerance(tau, walkers, frames) {
  const lags = 10 * tau + 1;
  return tau * (4 * Math.sqrt((2 * lags) / (walkers * frames)) + lags / frames);
}

/** Three atoms on a ring of length 4, each in the potential cos(πx/2). One is fixed, one classical, and one light. */
export const RING = {
  model: {
    coordinates: ['x0', 'x1', 'x2'],
    mass: [1, 1, 0.2],
    parameters: { height: 1 },
    potential: [['height * (cos(pi * x0 / 2) + cos(pi * x1 / 2)) + 3']],
  },
  temperature: '1 hartree',
  atoms: ['Pt', 'O', 'H'],
  fixed: [0],
  classical: ['O'],
  cell: { vectors: [[4]] },
  beads: 3,
  start: [0.1, 1, 3],
  sampler: { name: 'metropolis', moves: 'single-atom' },
  observe: ['potentialEnergy', 'radiusOfGyration', 'primitiveKineticEnergy'],
  walkers: 64,
  warmup: 100,
  steps: 900,
  thin: 4,
};
