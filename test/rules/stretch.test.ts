// Goodman and Weare's stretch move.
import { describe, test } from 'vitest';
import { BACKENDS, expectClose, expectShares } from '../support/physics.js';
import {
  expectReplayed,
  integral,
  passes,
  replay,
  runChain,
  SKEWED,
  spreadStarts,
  TWO_BEADS,
} from './sampling-support.js';

const { keys, logDensity } = SKEWED;

/** g(z) ∝ 1/√z from 1/a to a, so √z is uniform. */
const stretchMove =
  (a) =>
  (x, { toAccept, spare: [toStretch, toPair] }, { power, others }) => {
    const partner = others[Math.floor(toPair * others.length)];
    const z = (a ** -0.5 + toStretch * (a ** 0.5 - a ** -0.5)) ** 2;
    const y = x.map((value, k) => partner[k] + z * (value - partner[k]));
    return passes(toAccept, (x.length - 1) * Math.log(z) + power * (logDensity(y) - logDensity(x))) ? y : x;
  };

/**
 * On any normal density in two dimensions. The energy changes by up · E − down · E′, for exponential E and E′.
 * By detailed balance, as many moves are accepted with z < 1 as with z > 1.
 */
function planarAcceptance(a) {
  const accepted = (z) => {
    const [up, down] = [z, -z].map((shift) => (z - 1) * (Math.hypot(z, 1) + shift));
    return 1 - (up ** 2 * z ** (-1 / up)) / ((up + down) * (1 + up));
  };
  return integral((z) => accepted(z) / Math.sqrt(z), 1, a) / (a ** 0.5 - a ** -0.5);
}

describe.each(BACKENDS)('%s: the stretch move', (backend) => {
  const job = { ...keys, ...spreadStarts(24), sampler: 'stretch', steps: 12 };

  test.each([
    ['stretch', 2],
    [{ name: 'stretch', scale: 3.5 }, 3.5],
  ])('%j draws z from 1/√z up to %d, and weighs it by z^(d − 1)', async (sampler, a) => {
    expectReplayed(await runChain(backend, { ...job, sampler }), replay(job, stretchMove(a), { halves: 2 }));
  });

  test('holds the other half still through a burst', async () => {
    const point = await runChain(backend, { ...job, thin: 2 });
    expectReplayed(point, replay(job, stretchMove(2), { halves: 2, burst: 2 }));
  });

  test('takes a partner at its own temperature, and does not temper z^(d − 1)', async () => {
    const tempered = { ...job, tempering: { replicas: 2, hottest: 5 } };
    const point = await runChain(backend, tempered);
    expectReplayed(point, replay(tempered, stretchMove(2), { halves: 2, logDensity }));
  });

  test("has a normal density's acceptance on a harmonic polymer, where d counts the free modes", async () => {
    const { chain, posterior, observables } = await runChain(backend, {
      ...TWO_BEADS,
      sampler: 'stretch',
      observe: ['radiusOfGyration'],
      ...{ walkers: 256, warmup: 200, steps: 800, thin: 16 },
    });
    // Acceptances are correlated only through the positions, and so less than those are.
    expectShares([chain.acceptance], [planarAcceptance(2)], posterior.effectiveSamples[1]);
    expectClose(observables.radiusOfGyration.mean[1], 0.5, 4 * observables.radiusOfGyration.error[1]);
  });
});
