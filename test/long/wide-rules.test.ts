// The rules of each method on wide rows, against steps worked by hand. Small real matrices, large ones and complex ones
// take different shaders.
import { describe, expect, test } from 'vitest';
import { BACKENDS } from '../support/physics.js';
import {
  complexFormulas,
  kramersPairs,
  manyComplexStates,
  manyStates,
  singletsAndTriplets,
} from '../wide/models.js';
import { expectKinds, expectWorkedByHand } from '../wide/support.js';

describe.each(BACKENDS)('%s', (backend) => {
  test("Tully's hops follow a state through trivial crossings among many, and go along the coupling", async () => {
    const ends = await expectWorkedByHand(backend, manyStates(), {
      method: { name: 'fssh', probability: 'tully', rescale: 'coupling', decoherence: 'energy-based' },
      state: { diabatic: 7 },
      observe: ['diabaticDensityMatrix', 'mchPopulationWigner', 'multiplicityPopulationClassical'],
    });
    expectKinds(ends, ['up', 'down', 'frustrated', 'trivial crossing']);
  });

  test("a Kramers pair is one surface, with Poisson's chance, given thresholds and a collapse after hops", async () => {
    const ends = await expectWorkedByHand(backend, kramersPairs(), {
      method: {
        name: 'fssh',
        probability: 'poisson',
        thresholds: [0.1, 0.2],
        rescale: 'coupling',
        decoherence: 'accepted-hops',
      },
      state: { mch: 1 },
      observe: ['adiabaticPopulation', 'amplitudePopulation', 'diabaticPopulation', 'mchPopulation'],
    });
    expectKinds(ends);
  });

  test('hops are forced to the lowest surface, along the gradient difference', async () => {
    const ends = await expectWorkedByHand(backend, complexFormulas(), {
      method: { name: 'fssh', probability: 'sharc', rescale: 'gradient-difference', forceBelow: 0.4 },
      state: { adiabatic: [0, 0.5, 0.5] },
      trajectories: 32,
      observe: ['adiabaticPopulation'],
    });
    expectKinds(ends, ['forced', 'up', 'down']);
  });

  test("a field acts through a template's dipoles, and SHARC's hop then restores no energy", async () => {
    const model = singletsAndTriplets();
    const ends = await expectWorkedByHand(backend, model, {
      method: {
        name: 'fssh',
        probability: 'sharc',
        rescale: 'velocity',
        decoherence: 'energy-based-populations',
      },
      field: model.field,
      state: { mch: 1 },
      trajectories: 32,
      observe: ['mchPopulationQuantum', 'totalEnergy'],
    });
    expectKinds(ends, ['driven', 'down']);
  });

  test("Ehrenfest's nuclei feel the coherences of many complex states", () =>
    expectWorkedByHand(backend, manyComplexStates(), {
      method: { name: 'ehrenfest' },
      state: { mch: 9 },
      trajectories: 4,
      observe: ['diabaticDensityMatrix', 'adiabaticPopulation', 'multiplicityPopulation', 'totalEnergy'],
    }));

  test('spin mapping starts focused, and its force has the trace of the dressed Hamiltonian', () => {
    const model = complexFormulas();
    return expectWorkedByHand(backend, model, {
      method: { name: 'spin-mapping' },
      field: model.field,
      state: { diabatic: 1 },
      trajectories: 4,
      observe: ['diabaticDensityMatrix', 'adiabaticPopulation'],
    });
  });

  test.each([
    ['sphere', singletsAndTriplets, 0, {}],
    ['focused', complexFormulas, [0.5, 0, 0.5], { momentum: [1.2, 0.5] }],
  ])(
    'MASH from a %s start hops where the lead changes, and reflects if it cannot',
    async (sampling, modelOf, weights, nuclei) => {
      const ends = await expectWorkedByHand(backend, modelOf(), {
        method: { name: 'multistate-mash', sampling },
        state: { diabatic: weights },
        nuclei,
        trajectories: 24,
        observe: ['diabaticPopulation', 'adiabaticPopulation', 'hops'],
      });
      expectKinds(ends);
    },
  );

  test('classical dynamics keeps its rank, and turns its vector along with a Kramers pair', async () => {
    const ends = await expectWorkedByHand(backend, kramersPairs(), {
      method: { name: 'classical' },
      state: { diabatic: 1 },
      observe: ['adiabaticPopulation', 'diabaticPopulation', 'mchPopulation'],
    });
    expect(new Set(ends.map(({ active }) => active)).size).toBeGreaterThan(1);
  });
});
