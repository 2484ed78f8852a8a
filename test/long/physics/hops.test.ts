import { describe, expect, test } from 'vitest';
import { demkovOsherov, linearCrossing, THREE_WELLS, vibronic } from '../../support/models.js';
import {
  BACKENDS,
  expectClose,
  expectShares,
  referenceCases,
  runPoint,
  sampleSize,
} from '../../support/physics.js';

/** The frames at which a count rises. */
function rises(counts) {
  return [...counts.keys()].filter((frame) => counts[frame] > counts[frame - 1]);
}

describe.each(BACKENDS)('%s', (backend) => {
  test.each(referenceCases('fssh-trajectories'))(
    'given thresholds reproduce the trajectory $id',
    async (reference) => {
      const { model, x0, p0, state0, dt, steps, zeta_list, hops, snapshots } = reference;
      const point = await runPoint(backend, {
        model: model === 'vibronic' ? vibronic() : model,
        method: { name: 'fssh', thresholds: zeta_list },
        initial: { position: x0, momentum: p0, state: { adiabatic: state0 } },
        timestep: dt / 32,
        until: { time: dt * steps },
        every: dt,
        trajectories: 1,
        observe: [
          'position',
          'momentum',
          'amplitudePopulation',
          'adiabaticPopulation',
          'hops',
          'frustratedHops',
        ],
      });
      for (const [name, accepted] of Object.entries({ hops: true, frustratedHops: false })) {
        const expected = hops.filter((hop) => hop.accepted === accepted).map(({ t }) => t);
        // A hop shows at the next frame.
        const found = rises(point[name].mean).map((frame) => point.time[frame] - dt / 2);
        expectClose(found, expected, dt / 2 + dt / 16, name);
      }
      for (const { t, x, p, populations, active } of snapshots) {
        const frame = Math.round(t / dt);
        // A hop comes up to one step late, so these errors are of first order in the step.
        expectClose([point.position.mean[frame], point.momentum.mean[frame]], [x, p], 5e-3, 'x and p');
        expectClose(point.amplitudePopulation.mean[frame], populations, 1e-3, 'populations');
        expect(point.adiabaticPopulation.mean[frame][active]).toBe(1);
      }
    },
  );

  test.each(['keep', 'reverse'])(
    'energy holds through hops and after them (frustrated: %s)',
    async (frustrated) => {
      const { totalEnergy, potentialEnergy, hops, frustratedHops } = await runPoint(backend, {
        model: THREE_WELLS,
        method: { name: 'fssh', frustrated, thresholds: new Array(60).fill(0.05) },
        initial: { position: [1.2, -0.5], momentum: [0, 3] },
        timestep: 0.5,
        until: { time: 1500 },
        every: 0.5,
        trajectories: 1,
        observe: ['totalEnergy', 'potentialEnergy', 'hops', 'frustratedHops'],
      });
      expect(hops.mean.at(-1)).toBeGreaterThan(1);
      expect(frustratedHops.mean.at(-1)).toBeGreaterThan(1);
      const [hop] = rises(hops.mean);
      expect(Math.abs(potentialEnergy.mean[hop] - potentialEnergy.mean[hop - 1])).toBeGreaterThan(1e-3);
      // Verlet's own error is (ω dt)² E / 4, or 1e-7. One step on the old state's force would cost 1e-5.
      for (const energy of totalEnergy.mean) expectClose(energy, totalEnergy.mean[0], 3e-7, 'energy');
    },
  );

  test('a frustrated hop reverses the motion along the coupling, and only that', async () => {
    // The matrix depends on x + y alone, so the coupling points along (1, 1).
    const mass = [1000, 4000];
    const model = {
      coordinates: ['x', 'y'],
      mass,
      potential: [
        ['0.02 * cos(x + y)', '0.02 * sin(x + y)'],
        ['0.02 * sin(x + y)', '-0.02 * cos(x + y)'],
      ],
    };
    const after = async (frustrated) => {
      const point = await runPoint(backend, {
        model,
        method: { name: 'fssh', frustrated, thresholds: [0] },
        initial: { position: [0, 0], momentum: [3, 2] },
        timestep: 1,
        until: { time: 1 },
        trajectories: 1,
        observe: ['momentum', 'frustratedHops'],
      });
      expect(point.frustratedHops.mean).toBe(1);
      return point.momentum.mean;
    };
    const impulse = (-2 * (3 / mass[0] + 2 / mass[1])) / (1 / mass[0] + 1 / mass[1]);
    expectClose(await after('keep'), [3, 2], 1e-5);
    expectClose(await after('reverse'), [3 + impulse, 2 + impulse], 1e-5);
  });

  test('a hop is not frustrated because its step ends where the model is flat', async () => {
    const coupling = '0.002 * max(0, min(1, 20 * x))';
    const trajectories = 4000;
    const { adiabaticPopulation, amplitudePopulation, frustratedHops } = await runPoint(backend, {
      model: {
        coordinates: ['x'],
        mass: 2000,
        potential: [
          [0.001, coupling],
          [coupling, -0.001],
        ],
      },
      method: 'fssh',
      initial: { position: -0.01, momentum: 50 },
      timestep: 3,
      until: { time: 3 },
      trajectories,
      observe: ['adiabaticPopulation', 'amplitudePopulation', 'frustratedHops'],
    });
    // A sudden change of basis, by half of the angle whose tangent is 2.
    expectClose(amplitudePopulation.mean[1], Math.sin(Math.atan(2) / 2) ** 2, 1e-6);
    expectShares(adiabaticPopulation.mean, amplitudePopulation.mean, trajectories);
    expect(frustratedHops.mean).toBe(0);
  });

  describe.each(['cumulative', 'instantaneous'])('%s hopping', (hopping) => {
    const method = { name: 'fssh', hopping };

    test('picks between two targets of one step in proportion to their probabilities', async () => {
      // State 0 turns towards both of the others at once.
      const potential = [
        [0, '0.0006 * x', '0.0016 * x'],
        ['0.0006 * x', 0.001, 0],
        ['0.0016 * x', 0, 0.002],
      ];
      const trajectories = 20_000;
      const { adiabaticPopulation, amplitudePopulation, hops } = await runPoint(backend, {
        model: { coordinates: ['x'], mass: 1e6, potential },
        method,
        initial: { position: 0, momentum: 6e5 },
        timestep: 1,
        until: { time: 1 },
        trajectories,
        observe: ['adiabaticPopulation', 'amplitudePopulation', 'hops'],
      });
      // After one step from a pure state, each probability is the population that its target gained.
      const [, first, second] = amplitudePopulation.mean;
      expect(Math.min(first, second, Math.abs(first - second))).toBeGreaterThan(0.02);
      expectShares(adiabaticPopulation.mean, amplitudePopulation.mean, trajectories);
      expectClose(hops.mean, 1 - adiabaticPopulation.mean[0], 1e-12);
    });

    test('three overlapping states end as Demkov and Osherov predict', async () => {
      const { model, populations } = demkovOsherov(0.01, [0, 0.004], [0.003, 0.004], 0.01);
      const trajectories = sampleSize(backend, 25_000);
      const job = {
        model,
        method,
        initial: { position: -20, momentum: 1e6 },
        timestep: 4,
        until: { time: 4000 },
      };
      const { adiabaticPopulation, amplitudePopulation } = await runPoint(backend, {
        ...job,
        trajectories,
        observe: ['adiabaticPopulation', 'amplitudePopulation'],
      });
      expectShares(adiabaticPopulation.mean, amplitudePopulation.mean, trajectories);
      // The run starts and ends only 20 bohr out, where the flat levels are still mixed by 1%.
      expectClose(amplitudePopulation.mean, populations, 0.01);
    });

    test.each([2, 3])('a crossing of %i uncoupled states keeps the diabatic state', async (states) => {
      const model =
        states === 2 ? linearCrossing(0.01, 0) : demkovOsherov(0.01, [0, 0.004], [1e-12, 0], 0.01).model;
      const { adiabaticPopulation, hops, warnings } = await runPoint(backend, {
        model,
        method,
        initial: { position: -1.003, momentum: 1e6 },
        timestep: 1,
        until: { time: 200 },
        trajectories: 64,
        observe: ['adiabaticPopulation', 'hops'],
      });
      expect(adiabaticPopulation.mean.at(-1)).toBe(1);
      expect(hops.mean).toBe(0);
      expect(warnings).toEqual([]);
    });
  });
});
