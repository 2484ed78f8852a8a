import { describe, expect, test } from 'vitest';
import { TULLY2_JOB } from '../support/models.js';
import {
  BACKENDS,
  binomialError,
  expectClose,
  referenceCases,
  runPoint,
  sampleSize,
} from '../support/physics.js';
import { checkScattering } from '../support/scattering.js';

const cases = referenceCases('fssh-scattering');

describe.each(BACKENDS)('%s', (backend) => {
  test.each(cases)(
    'cumulative FSSH on $model at momentum $p0 matches an independent code',
    async (reference) => {
      const trajectories = sampleSize(backend, 20_000);
      const { hops, frustratedHops } = await checkScattering(backend, reference, 'fssh', trajectories);
      // The table's counts have a sampling error too. The allowance is that of the probabilities, for two hops.
      const tolerance = (error) => 4 * error * Math.sqrt(1 + trajectories / reference.n) + 0.004;
      expectClose(hops.mean, reference.mean_hops, tolerance(hops.error), 'hops');
      expectClose(
        frustratedHops.mean,
        reference.mean_frustrated,
        tolerance(frustratedHops.error),
        'frustrated hops',
      );
    },
  );

  test.each(cases.filter(({ p0 }) => p0 === 20))(
    'instantaneous FSSH on $model matches it too',
    async (reference) => {
      await checkScattering(
        backend,
        reference,
        { name: 'fssh', hopping: 'instantaneous' },
        sampleSize(backend, 20_000),
      );
    },
  );

  test.each(referenceCases('nqcdynamics-tully2'))(
    "Tully 2 at momentum $momentum matches NQCDynamics' table under its stopping rule",
    async ({ momentum, tEnd, reflection, transmission }) => {
      const trajectories = sampleSize(backend, 25_000);
      const point = await runPoint(backend, {
        ...TULLY2_JOB,
        initial: { position: -5, momentum },
        timestep: tEnd / 500,
        until: { time: tEnd },
        trajectories,
        observe: ['scattering'],
      });
      const published = [...reflection, ...transmission];
      [...point.reflected.mean, ...point.transmitted.mean].forEach((share, k) => {
        const pooled = (500 * published[k] + trajectories * share) / (500 + trajectories);
        expectClose(
          share,
          published[k],
          4 * Math.hypot(binomialError(pooled, 500), binomialError(pooled, trajectories)),
        );
      });
    },
  );

  test('the error of a probability is binomial', async () => {
    const { transmitted } = await runPoint(backend, { ...TULLY2_JOB, trajectories: 1000 });
    expectClose(transmitted.error[1], binomialError(transmitted.mean[1], 999), 1e-12);
  });

  test('a trajectory that comes from the right and passes through is transmitted', async () => {
    const fromLeft = await runPoint(backend, TULLY2_JOB);
    const fromRight = await runPoint(backend, { ...TULLY2_JOB, initial: { position: 12, momentum: -30 } });
    expect(fromRight.reflected.mean).toEqual([0, 0]);
    expect(fromRight.transmitted).toEqual(fromLeft.transmitted);
  });

  test('a box away from the origin has a side of reflection too', async () => {
    const { reflected } = await runPoint(backend, {
      ...TULLY2_JOB,
      model: { coordinates: ['x'], mass: 2000, potential: [['exp(-(x - 50)^2)']] },
      initial: { position: 44, momentum: 30 },
      timestep: 1,
      until: { outside: [45, 55] },
    });
    expect(reflected.mean).toEqual([1]);
  });
});
