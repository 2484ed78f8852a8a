// The two jobs that go through most of a wide row's code. test/long/wide-rules.test.ts has the other rules.
import { describe, test } from 'vitest';
import { BACKENDS } from '../support/physics.js';
import { complexFormulas, singletsAndTriplets } from './models.js';
import { expectKinds, expectWorkedByHand } from './support.js';

describe.each(BACKENDS)('%s', (backend) => {
  test("SHARC's hops, rescaling and decoherence from an MCH start, with every estimator", async () => {
    const ends = await expectWorkedByHand(backend, singletsAndTriplets(), {
      method: {
        name: 'fssh',
        probability: 'sharc',
        rescale: 'velocity',
        decoherence: 'energy-based-populations',
      },
      state: { mch: [0.3, 0, 0.3, 0.4, 0, 0, 0, 0], active: 'largest' },
      nuclei: { wigner: { temperature: '0 K' } },
      trajectories: 24,
      observe: [
        ...['', 'Quantum', 'Wigner', 'Classical'].flatMap((estimator) => [
          `multiplicityPopulation${estimator}`,
          `mchPopulation${estimator}`,
        ]),
        ...['', 'Quantum', 'Transformed'].map((estimator) => `diabaticPopulation${estimator}`),
        ...['adiabaticPopulation', 'amplitudePopulation', 'totalEnergy', 'hops', 'frustratedHops'],
      ],
    });
    expectKinds(ends);
  });

  test("Tully's hops on dressed complex states, where the field pays for those that it causes", async () => {
    const model = complexFormulas();
    const ends = await expectWorkedByHand(backend, model, {
      method: {
        name: 'fssh',
        rescale: 'coupling',
        hopping: 'instantaneous',
        frustrated: 'reverse',
        decoherence: 'attempted-hops',
      },
      field: model.field,
      state: { diabatic: [0.6, 0.4, 0] },
      trajectories: 48,
      observe: ['diabaticDensityMatrix', 'diabaticPopulationClassical', 'hops'],
    });
    expectKinds(ends, ['up', 'down', 'frustrated', 'driven']);
  });
});
