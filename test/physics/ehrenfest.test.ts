import { describe, expect, test } from 'vitest';
import { demkovOsherov, linearCrossing, THREE_WELLS } from '../support/models.js';
import { BACKENDS, expectClose, referenceCases, runPoint } from '../support/physics.js';

const ehrenfest = { method: 'ehrenfest', trajectories: 1 };

describe.each(BACKENDS)('%s', (backend) => {
  test.each(referenceCases('ehrenfest-dop853'))(
    '$model at momentum $p0 follows DOP853',
    async (reference) => {
      const { model, x0, p0, bounds, snapshots, final, energy } = reference;
      const job = {
        ...ehrenfest,
        model,
        initial: { position: x0, momentum: p0 },
        timestep: 0.5,
        until: { outside: bounds },
        every: 10,
        observe: ['scattering', 'adiabaticPopulation', 'position', 'momentum', 'totalEnergy'],
      };
      const point = await runPoint(backend, job);
      for (const { t, x, p, populations } of snapshots) {
        const frame = point.time.indexOf(t);
        expectClose(point.adiabaticPopulation.mean[frame], populations, 1e-3, 'populations');
        expectClose([point.position.mean[frame], point.momentum.mean[frame]], [x, p], 1e-3, 'x and p');
      }
      expectClose(point.transmitted.mean, final.populations, 1e-3, 'final populations');
      // Leaving the coherences out of the force would gain 1e-3 to 1e-2.
      for (const total of point.totalEnergy.mean) expectClose(total, energy, 1e-6, 'energy');
      expect(point.transmitted.error).toEqual([0, 0]);
    },
  );

  const crossing = {
    ...ehrenfest,
    initial: { position: -60, momentum: 1e6 },
    timestep: 0.5,
    until: { time: 12_000 },
  };

  test('a linear crossing follows the Landau-Zener formula', async () => {
    const { adiabaticPopulation } = await runPoint(backend, {
      ...crossing,
      model: linearCrossing(0.01, 0.004),
    });
    // A finite run leaves ripples of the size of the coupling v·d over the gap at its ends: 3e-7.
    expectClose(adiabaticPopulation.mean[1], Math.exp((-Math.PI * 0.004 ** 2) / (0.01 * 0.01)), 1e-4);
  });

  test.each([3, 4, 7])('%i states follow Demkov and Osherov', async (states) => {
    const levels = Array.from({ length: states - 1 }, (_, k) => 0.01 * k);
    const couplings = levels.map((_, k) => 0.002 + 0.0003 * k);
    const { model, populations } = demkovOsherov(0.01, levels, couplings, 0.01);
    const { adiabaticPopulation } = await runPoint(backend, { ...crossing, model });
    // The flat levels stay coupled through the rising one, which leaves larger ripples.
    expectClose(adiabaticPopulation.mean, populations, 5e-4);
  });

  test('the energy error falls as the square of the step, with three states and unequal masses', async () => {
    const worstError = async (timestep) => {
      const { totalEnergy } = await runPoint(backend, {
        ...ehrenfest,
        model: THREE_WELLS,
        initial: { position: [1.5, -0.5], momentum: [0, 10], state: { adiabatic: 1 } },
        timestep,
        until: { time: 2000 },
        every: 40,
        observe: ['totalEnergy'],
      });
      return Math.max(...totalEnergy.mean.map((energy) => Math.abs(energy - totalEnergy.mean[0])));
    };
    expectClose(Math.log2((await worstError(8)) / (await worstError(4))), 2, 0.1, 'order');
  });

  test.each(['-2000.5 + V', '(2 * V - 4001) / 2'])(
    'a large constant, as in %s, changes nothing else',
    async (form) => {
      const job = { ...crossing, observe: ['adiabaticPopulation', 'totalEnergy'] };
      const model = linearCrossing(0.01, 0.004);
      const potential = model.potential.map((row, i) =>
        row.map((cell, j) => (i === j ? form.replace('V', cell) : cell)),
      );
      const plain = await runPoint(backend, { ...job, model });
      const shifted = await runPoint(backend, { ...job, model: { ...model, potential } });
      expect(shifted.adiabaticPopulation).toEqual(plain.adiabaticPopulation);
      expectClose(shifted.totalEnergy.mean, plain.totalEnergy.mean - 2000.5, 1e-9);
    },
  );
});
