// The other samplers' ladders are in stretch.test.ts and polymer.test.ts.
import { describe, test } from 'vitest';
import { BACKENDS, expectShares } from '../support/physics.js';
import {
  expectReplayed,
  normalAcceptance,
  passes,
  replay,
  runChain,
  SKEWED,
  spreadStarts,
  STANDARD_NORMAL,
} from './sampling-support.js';

describe.each(BACKENDS)('%s: tempering', (backend) => {
  const tempering = { replicas: 3, hottest: 9 };

  test('moves each replica on its power of the density, and swaps from hot to cold', async () => {
    const { keys, logDensity } = SKEWED;
    const sampler = { name: 'metropolis', stepSize: 0.6 };
    const job = { ...keys, ...spreadStarts(8), sampler, tempering, steps: 30 };
    // A step grows with the width of a normal density at that power.
    const move = (x, { toAccept, normal }, { power }) => {
      const y = x.map((value, k) => value + (0.6 / Math.sqrt(power)) * normal(k));
      return passes(toAccept, power * (logDensity(y) - logDensity(x))) ? y : x;
    };
    expectReplayed(await runChain(backend, job), replay(job, move, { logDensity }));
  });

  test('swaps at the known rate on a normal density, alike on every rung', async () => {
    const { chain, posterior } = await runChain(backend, {
      ...STANDARD_NORMAL.keys,
      sampler: { name: 'metropolis', stepSize: 1.3 },
      tempering,
      ...{ walkers: 128, warmup: 100, steps: 200, thin: 2 },
    });
    // A swap is a linear move too. For temperatures in the ratio r, the energy rises by (r + 1/r − 2)/2 a dimension.
    const expected = normalAcceptance((3 + 1 / 3 - 2) / 2);
    expectShares(chain.swapAcceptance, [expected, expected], Math.min(...posterior.effectiveSamples));
  });
});
