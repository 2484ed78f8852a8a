import { describe, expect, test } from 'vitest';
import { sampleConfigurations } from '#src/tasks/sample/task.js';
import { BACKENDS, expectClose } from '../support/physics.js';
import { beadVariance, expectEstimate, harmonicPolymer, RING, sample } from '../support/sampling.js';

describe.each(BACKENDS)('%s', (backend) => {
  test('Gaussian moves in a harmonic well are accepted at the rate (2/π) atan(2w/σ)', async () => {
    const job = { model: { name: 'harmonic', mass: 2, omega: 0.5 }, temperature: '2 hartree', walkers: 256 };
    const sampler = { name: 'metropolis', stepSize: 3 };
    const { chain, observables } = await sample(backend, {
      ...job,
      sampler,
      warmup: 50,
      steps: 400,
      thin: 4,
    });
    expect(chain.stepSize).toEqual([3]);
    expectClose(chain.acceptance, (2 / Math.PI) * Math.atan(4 / 3), 4 * Math.sqrt(0.25 / (256 * 200)));
    expectEstimate(observables.potentialEnergy, 1, 0.02);
  });

  test.each(['metropolis', 'hmc'])(
    '%s gives the energies and the size of a harmonic ring polymer',
    async (sampler) => {
      const estimators = [
        'potentialEnergy',
        'kineticEnergy',
        'primitiveKineticEnergy',
        'totalEnergy',
        'radiusOfGyration',
      ];
      const observe = [...estimators, { name: 'x2', formula: 'x^2' }];
      const steps = sampler === 'hmc' ? 250 : 500;
      const { observables, chain } = await sample(backend, {
        ...harmonicPolymer(8),
        sampler,
        observe,
        warmup: 100,
        steps,
        thin: sampler === 'hmc' ? 1 : 3,
      });
      const x2 = 0.447619;
      expectEstimate(observables.x2, x2, 0.005, 'x2');
      for (const name of estimators.slice(0, 3)) expectEstimate(observables[name], x2 / 2, 0.005, name);
      expectEstimate(observables.totalEnergy, x2, 0.005, 'energy');
      const { mean, error } = observables.radiusOfGyration;
      expectEstimate({ mean: mean[0], error: error[0] }, Math.sqrt(x2 - 0.125), 0.005, 'radius');
      if (sampler === 'hmc') expectEstimate(chain.boltzmannFactor, 1, 0.03, 'exp(−ΔH)');
    },
  );

  test('single-atom moves mix fixed, classical and quantum atoms in a periodic cell', async () => {
    const { observables, chain, posterior, warnings } = await sample(backend, RING);
    expect(warnings).toEqual([]);
    // ⟨cos⟩ = −I₁(1)/I₀(1)
    expectEstimate(observables.potentialEnergy, 3 + Math.cos(0.05 * Math.PI) - 0.44639, 0.015);
    expectEstimate(observables.primitiveKineticEnergy, 1, 0.02);
    const { mean, error } = observables.radiusOfGyration;
    expect(mean.slice(0, 2)).toEqual([0, 0]);
    expectEstimate(
      { mean: mean[2], error: error[2] },
      Math.sqrt((1 - 1 / 9) / (12 * 0.2)),
      0.005,
      'free radius',
    );
    expect(chain.internalAcceptance).toBe(1);
    expect(chain.speciesAcceptance).toMatchObject({ Pt: NaN, H: 1 });
    expect([posterior.mean[0], posterior.sd[0]]).toEqual([0.1, 0]);
    // Uniform over the cell.
    expectEstimate({ mean: posterior.mean[2], error: posterior.error[2] }, 2, 0.03);
    expectClose(posterior.quantiles[97.5][2], 3.9, 0.03);

    const { positions } = await sampleConfigurations({ ...RING, warmup: 10, steps: 10, seed: 1 }, 1, {
      backend,
    });
    expect([0, 3, 6].map((at) => positions[at])).toEqual([0.1, 0.1, 0.1]);
    expect(new Set([1, 4, 7].map((at) => positions[at])).size).toBe(1);
    expect(new Set([2, 5, 8].map((at) => positions[at])).size).toBe(3);
  });
});

test('the closed form of the bead variance has its tabulated values', () => {
  const table = [0.125, 0.225, 0.3541667, 0.447619, 0.4854243, 0.4964789];
  expectClose(
    [1, 2, 4, 8, 16, 32].map((beads) => beadVariance(beads, 8)),
    table,
    1e-7,
  );
});
