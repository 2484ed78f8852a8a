// Ter Braak's differential-evolution move.
import { describe, expect, test } from 'vitest';
import { BACKENDS, expectShares } from '../support/physics.js';
import { expectEstimate } from '../support/sampling.js';
import {
  expectReplayed,
  integral,
  normalAcceptance,
  oneStepAtEquilibrium,
  passes,
  replay,
  runChain,
  SKEWED,
  spreadStarts,
  TWO_BEADS,
} from './sampling-support.js';

const { keys, logDensity } = SKEWED;
const name = 'differential-evolution';
const USUAL_GAMMA = 2.38 / Math.sqrt(2 * 3);

/** Along the difference of two distinct walkers: by γ ± 10%, or by all of it in one move of ten. */
const differenceMove =
  (gamma) =>
  (x, { toAccept, choice }, { others }) => {
    const first = Math.floor(choice(0) * others.length);
    const rest = [...others.slice(first + 1), ...others.slice(0, first)];
    const [head, tail] = [others[first], rest[Math.floor(choice(1) * rest.length)]];
    const scale = choice(3) < 0.1 ? 1 : gamma * (0.9 + 0.2 * choice(2));
    const y = x.map((value, k) => value + scale * (head[k] - tail[k]));
    return passes(toAccept, logDensity(y) - logDensity(x)) ? y : x;
  };

describe.each(BACKENDS)('%s: differential evolution', (backend) => {
  test.each([
    [name, USUAL_GAMMA],
    [{ name, gamma: 0.4 }, 0.4],
  ])('%j moves by γ times a difference, or leaps by all of it', async (sampler, gamma) => {
    const job = { ...keys, ...spreadStarts(384), sampler, steps: 3 };
    expectReplayed(await runChain(backend, job), replay(job, differenceMove(gamma), { halves: 2 }));
  });

  test('has the acceptance of normal steps of γ√2 on a normal density', async () => {
    const job = { ...oneStepAtEquilibrium(4000), sampler: { name, gamma: 0.25 } };
    const usual = integral((gamma) => normalAcceptance(gamma ** 2), 0.225, 0.275) / 0.05;
    const { chain } = await runChain(backend, job);
    // A walker enters its own move and, on average, two others.
    expectShares([chain.acceptance], [0.9 * usual + 0.1 * normalAcceptance(1)], job.walkers / 3);
  });

  test('feels the springs of a polymer, and bounds that hold for each bead', async () => {
    const { observables, posterior } = await runChain(backend, {
      ...TWO_BEADS,
      bounds: { x: [0, null] },
      start: [0, 1],
      sampler: name,
      observe: ['kineticEnergy', 'primitiveKineticEnergy', { name: 'outside', formula: 'x < 0' }],
      ...{ walkers: 256, warmup: 100, steps: 1280, thin: 8 },
    });
    // The beads are normal, with the variance 3/4 and the correlation 1/3, and cut to one quadrant.
    const quadrant = 1 / 4 + Math.asin(1 / 3) / (2 * Math.PI);
    const centroid = (Math.sqrt(3 / 4 / (2 * Math.PI)) * (1 + 1 / 3)) / (2 * quadrant);
    expectEstimate({ mean: posterior.mean[1], error: posterior.error[1] }, centroid, 0.005, 'centroid');
    // Here the springs hold ⟨(bead − centroid)²⟩ of energy for each bead, and n kT/2 is 1.
    const squaredRadius = (1 - Math.sqrt(8 / 9) / (2 * Math.PI * quadrant)) / 4;
    expectEstimate(observables.primitiveKineticEnergy, 1 - squaredRadius, 0.003, 'kinetic energy');
    expect(observables.outside.mean).toBe(0);
    // The virial would miss the force of the wall.
    expect(observables.kineticEnergy).toEqual(observables.primitiveKineticEnergy);
  });
});
